"""The word beside a mark's dashed line."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF

from app.gui.theme import current_theme, translucent


class MarkLabel(pg.InfLineLabel):
    """Where the plot's edge would cut it off, it changes sides, and goes a line down to miss its neighbour's."""

    def __init__(self, line: pg.InfiniteLine, text: str, height: float, anchor: tuple[int, int], colour: str) -> None:
        self._usual_anchor = anchor
        backing = translucent(current_theme().base, 0.7)  # so that a curve does not strike it through
        super().__init__(line, text, False, height, [anchor] * 2, color=colour, fill=backing)
        self.textItem.document().setDocumentMargin(2)

    def updatePosition(self) -> None:
        if isinstance(box := self.getViewBox(), pg.ViewBox):
            x, area = box.mapViewToScene(QPointF(self.line.value(), 0)).x(), box.sceneBoundingRect()
            is_left, down = self._usual_anchor
            room = x - area.left() if is_left else area.right() - x
            is_cut = 0 <= room < self.textItem.boundingRect().width()
            self.anchors = [(1 - is_left, down - 1) if is_cut else self._usual_anchor] * 2
        super().updatePosition()
