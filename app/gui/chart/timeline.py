"""Which states were active when: a lane for each parallel region, on the plots' time axis."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip, QWidget

from app.gui.plots.axes import colour_axes, set_up_axes
from app.gui.theme import current_theme
from app.gui.widgets import plain_tip, scaled_font
from statecharts.tree import Chart

MAX_CHANGES = 4000  # in a lane; past this, the older half is dropped
TALLEST_LANE = 26.0  # pixels
GOLDEN_TURN = 0.618  # hues this far apart stay distinct however many there are


@dataclass
class Lane:
    name: str
    leaves: dict[str, float] = field(default_factory=dict)  # its innermost states, each with its hue
    times: list[float] = field(default_factory=list)
    states: list[str] = field(default_factory=list)  # from each time on; empty while the region is inactive

    def note(self, t: float, active: Sequence[str]) -> None:
        state = next((name for name in self.leaves if name in active), "")
        if state != (self.states[-1] if self.states else ""):
            self.times.append(t)
            self.states.append(state)

    def state_at(self, t: float) -> str:
        index = bisect_right(self.times, t)
        return self.states[index - 1] if index else ""


class StateTimeline(pg.PlotWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, enableMenu=False)
        self.lanes: list[Lane] = []
        self.bounded = True
        self.end = 0.0
        self.cursor_time: float | None = None  # the moment that a replay shows
        plot = self.getPlotItem()
        set_up_axes(plot)
        plot.layout.setContentsMargins(0, 2, 8, 0)
        plot.getAxis("left").setTicks([[]])
        plot.getViewBox().sigXRangeChanged.connect(lambda: self.viewport().update())
        self.clear = self._forget  # PlotWidget puts the plot's own `clear` on each instance
        self.restyle()

    def set_chart(self, top: Chart) -> None:
        lanes: dict[object, Lane] = {}
        for chart in top.family():
            leaves = [state for state in chart.states.values() if not state.children and state.kind != "history"]
            for number, leaf in enumerate(leaves):
                region = next(state for state in leaf.lineage() if not state.parent or state.parent.kind == "parallel")
                lane = lanes.setdefault(region, Lane(region.id or chart.path.stem))
                lane.leaves[leaf.id] = (0.58 + number * GOLDEN_TURN) % 1
        self.lanes = list(lanes.values())
        for lane in self.lanes:
            if len(lane.leaves) == 1:  # a short bar has no room for its state's name
                [lane.name] = lane.leaves
        self._forget()

    def append(self, changes: Iterable[tuple[float, Sequence[str]]]) -> None:
        """Takes the time and all the active states at each change."""
        for t, active in changes:
            self.end = max(self.end, t)
            for lane in self.lanes:
                lane.note(t, active)
                if self.bounded and len(lane.times) > MAX_CHANGES:
                    del lane.times[: MAX_CHANGES // 2], lane.states[: MAX_CHANGES // 2]
            self.viewport().update()

    def set_end(self, t: float, cursor_time: float | None = None) -> None:
        if (t, cursor_time) != (self.end, self.cursor_time):
            self.end, self.cursor_time = t, cursor_time
            self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        painter.setFont(scaled_font(self.font(), 0.8))
        for lane, row in self._rows():
            painter.setPen(current_theme().muted)
            self._write(painter, QRectF(0, row.top(), row.left(), row.height()), lane.name)
            self._draw_lane(painter, lane, row)
        area = self.getViewBox().sceneBoundingRect()
        if self.cursor_time is not None:
            x = self.getViewBox().mapViewToScene(QPointF(self.cursor_time, 0)).x()
            painter.fillRect(QRectF(x, area.top(), 1, area.height()) & area, QColor(current_theme().text))

    def restyle(self) -> None:
        self.setBackground(current_theme().base)
        colour_axes(self.getPlotItem(), current_theme())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            place = self.mapToScene(event.pos())
            t = self.getViewBox().mapSceneToView(place).x()
            for lane, row in self._rows():
                if row.top() <= place.y() < row.bottom():
                    state = lane.state_at(t) if t <= self.end else ""
                    tip = f"{lane.name}: {state} at {t:.2f} s" if state else lane.name
                    QToolTip.showText(event.globalPos(), plain_tip(tip), self)
                    return True
        return bool(super().viewportEvent(event))

    def _forget(self) -> None:
        self.end, self.cursor_time = 0.0, None
        for lane in self.lanes:
            lane.times, lane.states = [], []
        self.viewport().update()

    def _rows(self) -> list[tuple[Lane, QRectF]]:
        used, area = [lane for lane in self.lanes if lane.times], self.getViewBox().sceneBoundingRect()
        height = min(area.height() / max(len(used), 1), TALLEST_LANE)
        return [
            (lane, QRectF(area.left(), area.top() + k * height, area.width(), height)) for k, lane in enumerate(used)
        ]

    def _draw_lane(self, painter: QPainter, lane: Lane, row: QRectF) -> None:
        theme, (first, last) = current_theme(), self.getViewBox().viewRange()[0]
        scale = row.width() / max(last - first, 1e-9)
        painter.setPen(theme.text)
        t, stop = max(first, lane.times[0]), min(last, self.end)
        while t < stop:  # at least a pixel at a time, so that a long run costs no more than a short one
            index = bisect_right(lane.times, t)
            until = max(min([*lane.times[index : index + 1], stop]), t + 1 / scale)
            if state := lane.states[index - 1]:
                corner = QPointF(row.left() + (t - first) * scale, row.top() + 1)
                bar = QRectF(corner.x(), corner.y(), (until - t) * scale, row.height() - 2)
                painter.fillRect(bar, QColor.fromHslF(lane.leaves[state], 0.45, 0.3 if theme.name == "dark" else 0.8))
                self._write(painter, bar, state)
            t = max(until, t + 1e-6)

    @staticmethod
    def _write(painter: QPainter, box: QRectF, text: str) -> None:
        if box.width() > 20:
            fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()) - 5)
            painter.drawText(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, fitted)
