"""Plots above one another."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsSimpleTextItem

from app.gui.plots.axes import AXIS_WIDTH
from app.gui.plots.quantities import Quantity
from app.gui.plots.time_plot import TimePlot
from app.gui.theme import current_theme
from app.gui.widgets import scaled_font


class PlotStack(pg.GraphicsLayoutWidget):
    def __init__(self, quantities: Sequence[Quantity], on_screen: bool = True) -> None:
        super().__init__()
        self.plots = [TimePlot(quantity, index == 0, on_screen) for index, quantity in enumerate(quantities)]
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
