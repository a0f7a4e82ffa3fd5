"""Places on the map with name tags, which keep clear of each other. The painter works in pixels."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.gui.theme import Theme

DOT_RADIUS = 4.0
STEM = 11.0  # from the dot to the nearest edge of its tag
GAP = 2.0
MAX_TIERS = 6  # of tags above and below a dot


class Marker(NamedTuple):
    place: QPointF
    text: str
    colour: str


def draw_pins(painter: QPainter, markers: Sequence[Marker], view: QRectF, theme: Theme) -> list[QRectF]:
    """Returns each one's tag, which is empty where there was no room for it."""
    metrics = painter.fontMetrics()
    sizes = [QSizeF(metrics.horizontalAdvance(marker.text) + 10, metrics.height() + 2) for marker in markers]
    tags = place_tags([marker.place for marker in markers], sizes, view)
    tagged = [(marker, tag) for marker, tag in zip(markers, tags, strict=True) if not tag.isEmpty()]
    for marker, tag in tagged:  # first, so that no stem crosses a name
        painter.setPen(QPen(QColor(marker.colour), 2))
        painter.drawLine(marker.place, tag.center())
    painter.setPen(QColor(theme.base))
    for marker in markers:
        painter.setBrush(QColor(marker.colour))
        painter.drawEllipse(marker.place, DOT_RADIUS, DOT_RADIUS)
    for marker, tag in tagged:
        painter.setBrush(QColor(marker.colour))
        painter.drawRoundedRect(tag, 4, 4)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, marker.text)
    return tags


def place_tags(places: Sequence[QPointF], sizes: Sequence[QSizeF], view: QRectF) -> list[QRectF]:
    """Each in turn gets the nearest spot in view that covers neither a dot nor an earlier tag."""
    radius = QPointF(DOT_RADIUS, DOT_RADIUS)
    taken = [QRectF(place - radius, place + radius) for place in places if view.contains(place)]
    tags = []
    for place, size in zip(places, sizes, strict=True):
        spots = (spot for spot in _spots(place, size, view) if view.contains(spot)) if view.contains(place) else ()
        tag = next((spot for spot in spots if not any(map(spot.intersects, taken))), QRectF())
        tags.append(tag)
        if not tag.isEmpty():
            taken.append(tag.adjusted(-GAP, -GAP, GAP, GAP))
    return tags


def _spots(place: QPointF, size: QSizeF, view: QRectF) -> Iterator[QRectF]:
    for tier in range(MAX_TIERS):
        rise = STEM + size.height() / 2 + tier * (size.height() + 2 * GAP)
        for sideways in (0.0, 0.5, -0.5):
            centre = place.x() + sideways * size.width()
            left = max(min(centre - size.width() / 2, math.floor(view.right() - size.width())), view.left())
            for up in (rise, -rise):
                yield QRectF(QPointF(left, place.y() - up - size.height() / 2), size)
