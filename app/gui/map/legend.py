"""What the colours on the map of a run mean."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter

from app.gui.map.road_tiles import UNKNOWN_OPACITY
from app.gui.theme import Theme, translucent
from app.gui.widgets import scaled_font

PADDING = 5  # pixels
SWATCH = 10
ROOM_FOR_THE_SCALE = 130


def draw_legend(painter: QPainter, view: QRect, theme: Theme) -> None:
    """A row along the lower edge, with as many entries as fit."""
    entries = (
        ("Free refuge", translucent(theme.good, 0.7)),
        ("Taken", translucent(theme.bad, 0.7)),
        ("Unknown", translucent(theme.warning, UNKNOWN_OPACITY)),
        ("Car, trail, route", QColor(theme.accent)),
        ("Plan, estimate ±3σ", QColor(theme.belief)),
        ("Lidar", QColor(theme.lidar)),
    )
    painter.save()
    painter.setFont(scaled_font(painter.font(), 0.85))
    painter.setPen(QColor(theme.text))
    metrics, left = painter.fontMetrics(), 0
    height = metrics.height() + PADDING
    for text, colour in entries:
        box = QRect(left, view.height() - height, SWATCH + metrics.horizontalAdvance(text) + 3 * PADDING, height)
        if box.right() > view.width() - ROOM_FOR_THE_SCALE:
            break
        painter.fillRect(box, translucent(theme.base, 0.85))
        painter.fillRect(QRect(left + PADDING, box.center().y() - 3, SWATCH, 8), colour)
        painter.drawText(box.adjusted(SWATCH + 2 * PADDING, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
        left += box.width()
    painter.restore()
