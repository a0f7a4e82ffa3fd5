"""The axes that the plots and the timeline have in common, and the stretch of time that they all show."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QObject, Signal

from app.gui.theme import Theme
from app.gui.widgets import scaled_font

AXIS_WIDTH = 64  # pixels; the same in every plot, so that their time axes line up
SHORTEST_SPAN = 30.0  # s
GROWTH = 1.5  # the axis grows in jumps, so that it stands still in between


def set_up_axes(plot: pg.PlotItem) -> None:
    plot.getAxis("left").setWidth(AXIS_WIDTH)
    for side in ("left", "bottom"):
        plot.getAxis(side).setStyle(tickFont=scaled_font(plot.font(), 0.85), maxTickLevel=1, maxTextLevel=1)
        plot.getAxis(side).setTickDensity(0.6)
    plot.getViewBox().setMouseEnabled(x=True, y=False)
    plot.getViewBox().disableAutoRange()
    plot.hideButtons()


def colour_axes(plot: pg.PlotItem, theme: Theme) -> None:
    for side in ("left", "bottom"):
        plot.getAxis(side).setPen(theme.border)
        plot.getAxis(side).setTextPen(theme.muted)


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
