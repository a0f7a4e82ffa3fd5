"""The bar under a replay: a slider through time, and jumps to the moments that matter."""

from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QSlider, QStyle, QToolBar

from app.gui.actions import make_action
from app.gui.frames import MarkKind
from app.gui.history import History
from app.gui.panels.story import mark_colour
from app.gui.theme import current_theme
from app.gui.widgets import plain_label

JUMPS: dict[MarkKind, str] = {"fault": "Ctrl+1", "detection": "Ctrl+2", "violation": "Ctrl+3"}


class MarkedSlider(QSlider):
    """Goes straight to where it is clicked, and shows the marks as ticks."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.history = History()
        self.setAccessibleName("Time")
        self.setMinimumHeight(28)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        left, span = self._groove()
        self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), round(event.position().x()) - left, span))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        left, span = self._groove()
        with QPainter(self) as painter:
            for mark in self.history.marks:
                if mark.kind in JUMPS:
                    x = left + QStyle.sliderPositionFromValue(
                        0, self.maximum(), self.history.steps_until(mark.t) - 1, span
                    )
                    painter.fillRect(QRectF(x - 1, 0, 3, 7), QColor(mark_colour(mark, current_theme())))

    def _groove(self) -> tuple[int, int]:
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        return handle // 2, self.width() - handle


class Scrubber(QToolBar):
    jumped = Signal(str)  # to the next mark of this kind

    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Replay", movable=False)
        self.setObjectName("Replay")
        self.toggleViewAction().setVisible(False)
        self.slider = MarkedSlider()
        self.addWidget(plain_label("Replay ", "muted"))
        self.addWidget(self.slider)
        self.addWidget(plain_label("  Jump to ", "muted"))
        self.jumps = {
            kind: make_action(self, f"Jump to the next {kind}", partial(self.jumped.emit, kind), keys)
            for kind, keys in JUMPS.items()
        }
        for kind, action in self.jumps.items():
            action.setIconText(kind.title())
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self)

    def show_history(self, history: History) -> None:
        self.slider.history = history
        self.slider.setRange(0, len(history) - 1)
        self.slider.setPageStep(max(len(history) // 20, 1))
        self.slider.update()
        for kind, action in self.jumps.items():
            action.setEnabled(any(mark.kind == kind for mark in history.marks))
