"""Plots above one another, and the time axis that they all share."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGraphicsSimpleTextItem

from app.gui.plots.quantities import Quantity
from app.gui.plots.time_plot import AXIS_WIDTH, TimePlot
from app.gui.theme import current_theme
from app.gui.widgets import scaled_font

SHORTEST_SPAN = 30.0  # s
GROWTH = 1.5  # the axis grows in jumps, so that it stands still in between


class PlotStack(pg.GraphicsLayoutWidget):
    def __init__(self, quantities: Sequence[Quantity]) -> None:
        super().__init__()
        self.plots = [TimePlot(quantity, label_marks=index == 0) for index, quantity in enumerate(quantities)]
        for row, plot in enumerate(self.plots):
            self.addItem(plot, row=row, col=0)
            plot.getAxis("bottom").setStyle(showValues=plot is self.plots[-1])
        axis = self.plots[-1].getAxis("bottom")
        self._time_label = QGraphicsSimpleTextItem("Time, s", axis)
        self._time_label.setFont(scaled_font(self.font(), 0.85))
        self._time_label.setPos(6 - AXIS_WIDTH, 5)
        self.ci.setContentsMargins(0, 4, 0, 0)
        self.ci.setSpacing(4)
        self.setMinimumSize(300, 62 * len(self.plots))
        self.setToolTip("Drag to pan, scroll to zoom, double-click to see the whole run.")
        self.restyle()

    def restyle(self) -> None:
        self.setBackground(current_theme().base)
        self._time_label.setBrush(pg.mkBrush(current_theme().muted))
        for plot in self.plots:
            plot.restyle()


class TimeAxis(QObject):
    """Shows the whole run until the user pans or zooms any of the plots, and again after a double click."""

    moved = Signal()
    clicked = Signal(float)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._boxes: list[pg.ViewBox] = []
        self._end = 0.0
        self._whole_run = True

    def add(self, plot: pg.PlotItem) -> None:
        box = plot.getViewBox()
        self._boxes.append(box)
        box.sigRangeChangedManually.connect(lambda: self._follow(box))
        plot.scene().sigMouseClicked.connect(lambda event: self._on_click(box, event))

    def reset(self) -> None:
        self._whole_run = True
        self.extend_to(0.0, growing=True)

    def extend_to(self, t: float, growing: bool) -> None:
        jumps = math.ceil(math.log(max(t / SHORTEST_SPAN, 1.0), GROWTH))
        self._end = SHORTEST_SPAN * GROWTH**jumps if growing else max(t, 1.0)
        if self._whole_run:
            self._show(0.0, self._end)

    def _follow(self, box: pg.ViewBox) -> None:
        self._whole_run = False
        self._show(*box.viewRange()[0])

    def _show(self, first: float, last: float) -> None:
        behind = [box for box in self._boxes if box.viewRange()[0] != [first, last]]
        for box in behind:
            box.setXRange(first, last, padding=0)
        if behind:
            self.moved.emit()

    def _on_click(self, box: pg.ViewBox, event: "pg.MouseClickEvent") -> None:
        if not box.sceneBoundingRect().contains(event.scenePos()):
            return
        if event.double():
            self._whole_run = True
            self._show(0.0, self._end)
        else:
            self.clicked.emit(box.mapSceneToView(event.scenePos()).x())
