"""One quantity over time, with the marks of the run and, on request, the curve of another run."""

import math
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QGuiApplication, QPen
from PySide6.QtWidgets import QGraphicsSimpleTextItem

from app.gui.frames import Column, Mark
from app.gui.history import History
from app.gui.plots.axes import colour_axes, set_up_axes
from app.gui.plots.mark_label import MarkLabel
from app.gui.plots.quantities import FPS, Quantity
from app.gui.theme import Theme, current_theme
from app.gui.widgets import scaled_font
from routes.geometry import Floats

BUCKETS = 300  # a long curve is cut into so many, each drawn as its least and its most
HEADROOM = 0.1
MAX_MARKS = 24
DASHES = (6, 9)  # pixels on and off


class MarkStyle(NamedTuple):
    label: str
    colour: str  # its name in the theme
    height: float  # of the label, as a share of the plot's
    anchor: tuple[int, int] = (1, 0)  # the label's corner at the line
    dash_offset: float = 0.0


# Marks often lie close together, so each kind has its own place for its label, and for its dashes.
MARK_STYLES = {
    "fault": MarkStyle("failure", "bad", 1.0),
    "braking": MarkStyle("braking", "warning", 1.0, (0, 0), sum(DASHES) / 2),
    "stop": MarkStyle("stop", "good", 0.7),
    "violation": MarkStyle("violation", "text", 0.3),
}


class TimePlot(pg.PlotItem):
    def __init__(self, quantity: Quantity, label_marks: bool, on_screen: bool = True) -> None:
        super().__init__(enableMenu=False)
        self._on_screen = on_screen
        self.quantity = quantity
        self.mark_lines: list[pg.InfiniteLine] = []
        self._label_marks = label_marks
        self._marks: list[Mark] = []
        self.other_curve, self.target_curve, self.curve = (pg.PlotCurveItem(connect="finite") for _ in range(3))
        self.cursor_line = pg.InfiniteLine()
        for item in (self.other_curve, self.target_curve, self.curve, self.cursor_line):
            self.addItem(item, ignoreBounds=True)
        # pyqtgraph's own title is rich text, which is slow to change and widens the plot to fit.
        self.heading = QGraphicsSimpleTextItem(self)
        self.heading.setFont(scaled_font(self.font(), 0.9, bold=True))
        self.read_out = QGraphicsSimpleTextItem(self)
        self.read_out.setFont(scaled_font(self.font(), 0.9))
        self.heading.setText(f"{quantity.title}, {quantity.unit}")
        self.heading.setPos(6, 1)
        self.layout.setContentsMargins(0, self.heading.boundingRect().height() + 5, 8, 0)
        set_up_axes(self)
        self.restyle()

    def restyle(self) -> None:
        theme = current_theme()
        width = 1 if self.quantity is FPS else 2
        self.curve.setPen(self._pen(theme.accent, width))
        self.target_curve.setPen(self._pen(theme.muted))
        self.other_curve.setPen(self._pen(theme.belief, width))
        self.cursor_line.setPen(self._pen(theme.text))
        self.heading.setBrush(pg.mkBrush(theme.text))
        self.read_out.setBrush(pg.mkBrush(theme.muted))
        colour_axes(self, theme)
        self._draw_marks(theme)

    def refresh(self, history: History, other: History | None, t: float, show_cursor: bool) -> None:
        quantity = self.quantity
        shown = [
            self._set_curve(self.curve, history, quantity),
            self._set_curve(self.target_curve, history, quantity.target),
            self._set_curve(self.other_curve, other, quantity),
        ]
        self._fit(np.concatenate(shown))
        self.cursor_line.setVisible(show_cursor)
        if show_cursor:
            self.cursor_line.setPos(t)
        self._show_read_out(_read_out(quantity, history, history.steps_until(t)))
        marks = [mark for mark in history.marks if mark.kind in MARK_STYLES][:MAX_MARKS]
        if marks != self._marks:
            self._marks = marks
            self._draw_marks(current_theme())

    def _set_curve(self, curve: pg.PlotCurveItem, history: History | None, quantity: Quantity | None) -> Floats:
        times = values = np.empty(0)
        if history is not None and quantity is not None:
            first, last = (history.steps_until(edge) for edge in self.viewRange()[0])
            in_view = slice(max(first - 1, 0), last + 1)
            times, values = envelope(history[Column.T][in_view], history[quantity.column][in_view])
            values = values * quantity.factor
        curve.setVisible(bool(np.isfinite(values).any()))
        curve.setData(times, values, connect="finite")
        return values

    def _fit(self, values: Floats) -> None:
        """Changes the range only in round steps, since each change draws the axis anew."""
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
        if self.quantity.column != Column.ENERGY_WH:
            low, high = min(low, 0.0), max(high, 0.0)
        span = max(high - low, self.quantity.least_span)
        grain = 10 ** math.floor(math.log10(span)) / 2
        bottom = math.floor(low / grain) * grain
        top = math.ceil(max(high + HEADROOM * span, bottom + span) / grain) * grain
        self.setYRange(bottom, top, padding=0.04)

    def _show_read_out(self, text: str) -> None:
        """Beside the heading where it fits, else in a line of its own."""
        self.read_out.setText(text)
        line = self.heading.boundingRect()
        below = self.quantity is FPS and self.width() < 4 * line.width() + 200
        self.read_out.setPos(*((6, line.height() + 1) if below else (line.width() + 16, 1)))
        margin = (2 if below else 1) * line.height() + 5
        if margin != self.layout.getContentsMargins()[1]:
            self.layout.setContentsMargins(0, margin, 8, 0)

    def _draw_marks(self, theme: Theme) -> None:
        for line in self.mark_lines:
            self.removeItem(line)
        self.mark_lines = []
        for mark in self._marks:
            style = MARK_STYLES[mark.kind]
            colour = getattr(theme, style.colour)
            pen = self._pen(colour)
            pen.setDashPattern(DASHES)
            pen.setDashOffset(style.dash_offset)
            line = pg.InfiniteLine(mark.t, pen=pen)
            if self._label_marks:
                label = MarkLabel(line, style.label, style.height, style.anchor, colour)
                label.setFont(scaled_font(self.font(), 0.8))
            self.addItem(line, ignoreBounds=True)
            self.mark_lines.append(line)

    def _pen(self, colour: str, width: float = 1.0) -> QPen:
        """pyqtgraph counts in device pixels, which would give hairlines on a scaled screen. A file is not scaled."""
        scale = QGuiApplication.primaryScreen().devicePixelRatio() if self._on_screen else 1.0
        return pg.mkPen(colour, width=width * scale)


def envelope(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Fewer points that look the same: no peak is lost."""
    if len(times) < 3 * BUCKETS:
        return times, values
    starts = np.unique(np.searchsorted(times, np.linspace(times[0], times[-1], BUCKETS, endpoint=False)))
    least, most = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    ends = np.append(starts[1:], len(times)) - 1
    falling = values[starts] > values[ends]
    pairs = np.column_stack((np.where(falling, most, least), np.where(falling, least, most)))
    return np.column_stack((times[starts], times[ends])).ravel(), pairs.ravel()


def _read_out(quantity: Quantity, history: History, steps: int) -> str:
    if quantity is FPS:
        if not (fps := history.fps).count:
            return "not recorded step by step" if history.steps else ""
        return f"mean {fps.mean:.0f} · least {fps.least:.0f} · most {fps.most:.0f} · σ {fps.deviation:.0f}"
    values = history[quantity.column][:steps]
    if not steps or not math.isfinite(values[-1]):
        return "none" if steps else ""
    text = f"{values[-1] * quantity.factor:z.{2 if quantity.least_span < 1 else 1}f}"
    if quantity.target and math.isfinite(target := history[quantity.target.column][steps - 1]):
        text += f" · target (grey) {target * quantity.factor:.1f}"
    return text
