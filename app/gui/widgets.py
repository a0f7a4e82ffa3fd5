"""Small building blocks. They show text as it is, never as markup, since much of it comes from users' files."""

import html
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QSizePolicy, QWidget

Tone = Literal["", "muted", "good", "warning", "bad"]


def plain_label(text: str = "", tone: Tone = "", wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setProperty("tone", tone)
    return label


def set_tone(widget: QWidget, tone: Tone) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def plain_tip(text: str) -> str:
    """A tool tip that shows `text` literally."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def scaled_font(font: QFont, factor: float, bold: bool = False) -> QFont:
    result = QFont(font)
    result.setPointSizeF(font.pointSizeF() * factor)
    result.setBold(bold)
    return result


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    return area


def fit_to_screen(window: QWidget, wanted: QSize) -> None:
    """Where there is no room for the size wanted, the window fills the screen."""
    window.resize(wanted.boundedTo(window.screen().availableSize()))
    if window.size() != wanted:
        window.setWindowState(Qt.WindowState.WindowMaximized)


class ElidedLabel(QLabel):
    """One line that takes the room it is given, so that changing text never moves its neighbours."""

    def __init__(self) -> None:
        super().__init__()
        self._shorter: tuple[str, ...] = ()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    @property
    def shown(self) -> str:
        metrics, room = self.fontMetrics(), self.contentsRect().width()
        *longer, shortest = self.text(), *self._shorter
        fitting = (text for text in longer if metrics.horizontalAdvance(text) <= room)
        return next(fitting, None) or metrics.elidedText(shortest, Qt.TextElideMode.ElideRight, room)

    def setText(self, text: str, *shorter: str) -> None:
        """Where the text does not fit, the first of the `shorter` wordings that does is shown."""
        self._shorter = shorter
        if text != self.text():
            super().setText(text)
            self.setToolTip(plain_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), Qt.AlignmentFlag.AlignVCenter, self.shown)
