"""How cars, people, lights and signs look. The painter works in metres."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.gui.map.drawing import MapDrawing
from app.gui.map.strokes import pixel_pen, polygon
from app.gui.map.viewport import Viewport
from app.gui.theme import Theme, translucent
from routes.geometry import Floats, Pose
from routes.path import Path
from sensors import road_users as users

AMBER = "#ffb020"
LIGHT_COLOURS = {"red": "#f03e3e", "amber": AMBER, "green": "#22c05c"}
MIN_BODY_PIXELS = 7.0  # anything smaller is enlarged, so that it can be found on a whole map
OTHER_LEVEL = 4.5  # m
LONGEST_WITH_A_BONNET = 6.5  # m
MIN_SIGNAL_SCALE = 0.8  # pixels a metre
ARROW_SPACING = 110.0  # pixels
ARROW_SIZE = 6.0

_OCTAGON = np.array([(math.cos(angle), math.sin(angle)) for angle in (np.arange(8) + 0.5) * math.tau / 8])
_ARROWHEAD = np.array([(1.0, 0.0), (-1.0, 0.9), (-1.0, -0.9)])
_TRIANGLE = np.array([(-1.0, 0.7), (1.0, 0.7), (0.0, -1.0)])


@contextmanager
def placed_at(painter: QPainter, pose: Pose) -> Iterator[None]:
    painter.save()
    painter.translate(pose.x, pose.y)
    painter.rotate(math.degrees(pose.yaw))
    yield
    painter.restore()


def draw_vehicle(painter: QPainter, scale: float, pose: Pose, length: float, width: float, colour: str) -> None:
    """A body with a windscreen, which shows the way that it faces."""
    with placed_at(painter, pose):
        enlarged = max(MIN_BODY_PIXELS / (length * scale), 1.0)
        painter.scale(enlarged, enlarged)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(QRectF(-length / 2, -width / 2, length, width), width / 4, width / 4)
        behind, depth = (length / 2 - 1.2, 0.8) if length > LONGEST_WITH_A_BONNET else (length * 0.12, length * 0.15)
        painter.fillRect(QRectF(behind, -width * 0.38, depth, width * 0.76), QColor(0, 0, 0, 110))


def draw_road_users(painter: QPainter, viewport: Viewport, road_users: Floats, z: float, theme: Theme) -> None:
    """Those far above or below the height `z`, as under a bridge, are pale."""
    for row in road_users[viewport.shows(road_users[:, users.X : users.Y + 1], margin=10.0)].tolist():
        pose, kind = Pose(row[users.X], row[users.Y], row[users.YAW]), int(row[users.KIND])
        painter.setOpacity(1.0 if abs(row[users.Z] - z) < OTHER_LEVEL else 0.35)
        if kind in (users.PEDESTRIAN, users.CONE):
            radius = max(row[users.WIDTH], MIN_BODY_PIXELS / viewport.scale) / 2
            painter.setPen(pixel_pen(painter, theme.text if kind == users.PEDESTRIAN else theme.base))
            painter.setBrush(QColor(theme.bad if kind == users.PEDESTRIAN else theme.warning))
            painter.drawEllipse(QPointF(pose.x, pose.y), radius, radius)
        else:
            colour = {users.BICYCLE: theme.bad, users.BARRIER: theme.warning}.get(kind, theme.road_user)
            draw_vehicle(painter, viewport.scale, pose, row[users.LENGTH], row[users.WIDTH], colour)
    painter.setOpacity(1.0)


def draw_signals(
    painter: QPainter, viewport: Viewport, drawing: MapDrawing, lights: Mapping[str, str], theme: Theme
) -> None:
    """Lights and signs at their poles. A light also colours its stop lines, which shows whom it is for."""
    if viewport.scale < MIN_SIGNAL_SCALE or not drawing.signals:
        return
    for signal_id, bar in drawing.light_bars:
        if signal_id in lights:
            painter.setPen(QPen(QColor(LIGHT_COLOURS[lights[signal_id]]), 0.6, c=Qt.PenCapStyle.FlatCap))
            painter.drawLine(QPointF(*bar[0]), QPointF(*bar[1]))
    radius = max(0.9, 3.0 / viewport.scale)
    poles = np.array([(signal.x, signal.y) for signal in drawing.signals])
    for index in np.flatnonzero(viewport.shows(poles, radius)):
        signal, pole = drawing.signals[index], poles[index]
        if signal.kind == "light":
            painter.setPen(pixel_pen(painter, "#14171c", 2.0))
            painter.setBrush(QColor(LIGHT_COLOURS.get(lights.get(signal.id, ""), theme.muted)))
            painter.drawEllipse(QPointF(*pole), 0.8 * radius, 0.8 * radius)
        elif signal.kind == "stop":
            painter.setPen(pixel_pen(painter, "white", 1.5))
            painter.setBrush(QColor(LIGHT_COLOURS["red"]))
            painter.drawPolygon(polygon(pole + 1.3 * radius * _OCTAGON))
        else:
            painter.setPen(pixel_pen(painter, LIGHT_COLOURS["red"], 2.0))
            painter.setBrush(QColor("white"))
            painter.drawPolygon(polygon(pole + radius * _TRIANGLE))


def draw_direction(painter: QPainter, viewport: Viewport, path: Path, colour: str) -> None:
    """Arrowheads along the path, the same in size and spacing at any zoom."""
    spacing, size = ARROW_SPACING / viewport.scale, ARROW_SIZE / viewport.scale
    indices = np.unique(np.searchsorted(path.s, np.arange(spacing / 2, path.s[-1], spacing)))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    for index in indices[viewport.shows(path.xy[indices])]:
        with placed_at(painter, path.pose_at(path.s[index])):
            painter.drawPolygon(polygon(size * _ARROWHEAD))


def draw_area(painter: QPainter, outline: Floats, colour: str, opacity: float) -> None:
    painter.setPen(pixel_pen(painter, colour))
    painter.setBrush(translucent(colour, opacity))
    painter.drawPolygon(polygon(outline))
