"""What the colours on the map of a run mean."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from app.gui.theme import Theme, translucent
from app.gui.widgets import scaled_font

PADDING = 5  # pixels
SWATCH = 12


def draw_legend(painter: QPainter, view: QRect, theme: Theme) -> None:
    entries = (
        ("Car, trail, route", QColor(theme.accent)),
        ("Plan, estimate ±3σ", QColor(theme.belief)),
        ("Lidar", QColor(theme.lidar)),
        ("Refuge: free", translucent(theme.good, 0.7)),
        ("Refuge: taken", translucent(theme.bad, 0.7)),
        ("Refuge: unknown", translucent(theme.warning, 0.45)),
    )
    painter.save()
    painter.setFont(scaled_font(painter.font(), 0.85))
    metrics = painter.fontMetrics()
    line, text_width = metrics.height(), max(metrics.horizontalAdvance(text) for text, _ in entries)
    box = QRectF(PADDING, 0, SWATCH + text_width + 3 * PADDING, len(entries) * line + 2 * PADDING)
    box.moveBottom(view.height() - PADDING)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(theme.base, 0.8))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(theme.text))
    for index, (text, colour) in enumerate(entries):
        top = box.top() + PADDING + index * line
        painter.fillRect(QRectF(2 * PADDING, top + line / 2 - 3, SWATCH, 6), colour)
        painter.drawText(QRectF(3 * PADDING + SWATCH, top, text_width + 2, line), Qt.AlignmentFlag.AlignVCenter, text)
    painter.restore()
