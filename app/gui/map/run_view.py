"""The map of a run, which follows the car."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from app.gui.actions import make_action
from app.gui.frames import Belief, Column, Frame, RunSetup
from app.gui.history import RECENT_STEPS, History
from app.gui.map import symbols
from app.gui.map.legend import draw_legend
from app.gui.map.map_view import MapView
from app.gui.map.motion import Motion
from app.gui.map.pins import Marker, draw_pins
from app.gui.map.strokes import draw_line, pixel_pen, polygon
from app.gui.map.viewport import STREET_SCALE
from app.gui.theme import Theme, translucent

LAYERS = ("Lidar points", "Route", "Planned path", "Trail", "Estimated pose", "Legend")
TRAIL_STRIDE = 4  # steps
GROUND_HEIGHT = 0.25  # m; returns from below it are drawn faintly
MIN_LIDAR_SCALE = 1.0  # pixels a metre
BLINK_PERIOD = 0.8  # s
SIGMAS = 3


class RunView(MapView):
    def __init__(self) -> None:
        super().__init__()
        self.frame: Frame | None = None  # the newest
        self.drawn: Frame | None = None  # on the way there
        self._motion = Motion(self)
        self._motion.moved.connect(self._draw)
        self._setup: RunSetup | None = None
        self._history = History()
        self.follow = make_action(self, "Follow the car", self._resume_following, "F", "follow")
        self.layers = {name: make_action(self, name, self.update) for name in LAYERS}
        for action in (self.follow, *self.layers.values()):
            action.setCheckable(True)
            action.setChecked(True)
        self.add_button(self.follow)

    def begin(self, setup: RunSetup, history: History) -> None:
        self._setup, self._history, self.frame, self.drawn = setup, history, None, None
        self._motion.stop()
        self.set_drawing(setup.drawing)
        self.follow.setChecked(True)

    def show_frame(self, frame: Frame, step_time: float = 0.0) -> None:
        """Given the real time that a step lasts, everything glides to its new place."""
        self.frame = frame
        self._motion.go_to(frame, step_time)

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        super().zoom(factor, None if self.follow.isChecked() else anchor)

    def pan(self, pixels: QPointF) -> None:
        self.follow.setChecked(False)
        super().pan(pixels)

    def show_whole_map(self) -> None:
        self.follow.setChecked(False)
        super().show_whole_map()

    def paint_on_map(self, painter: QPainter, theme: Theme) -> None:
        frame, setup, viewport = self.drawn, self._setup, self.viewport
        if frame is None or setup is None:
            return
        self._paint_refuges(painter, theme, frame, setup)
        if self._shows("Route"):
            painter.setPen(pixel_pen(painter, translucent(theme.accent, 0.3), 5))
            draw_line(painter, viewport, frame.route)
        if self._shows("Trail"):
            painter.setPen(pixel_pen(painter, theme.accent, 2))
            draw_line(painter, viewport, self._trail(frame))
        if self._shows("Planned path"):
            painter.setPen(pixel_pen(painter, theme.belief, 2))
            draw_line(painter, viewport, frame.plan)
        symbols.draw_signals(painter, viewport, setup.drawing, frame.lights, theme)
        symbols.draw_road_users(painter, viewport, frame.road_users, frame.z, theme)
        if self._shows("Lidar points") and viewport.scale >= MIN_LIDAR_SCALE:
            self._paint_lidar(painter, theme, frame)
        symbols.draw_vehicle(painter, viewport.scale, frame.pose, setup.length, setup.width, theme.accent)
        _paint_lamps(painter, frame, setup)
        if self._shows("Estimated pose") and frame.belief:
            _paint_belief(painter, theme, frame.belief, setup)

    def paint_on_screen(self, painter: QPainter, theme: Theme) -> None:
        if self._setup and self._setup.goal:
            goal = Marker(self.viewport.to_screen(*self._setup.goal), "Goal", theme.good)
            draw_pins(painter, [goal], QRectF(self.rect()), theme)
        if self._shows("Legend"):
            draw_legend(painter, self.rect(), theme)

    def _draw(self, frame: Frame) -> None:
        self.drawn = frame
        if self.follow.isChecked():
            self.viewport.x, self.viewport.y = frame.pose.x, frame.pose.y
        self.update()

    def _shows(self, layer: str) -> bool:
        return self.layers[layer].isChecked()

    def _resume_following(self) -> None:
        if self.drawn and self.follow.isChecked():
            if self.viewport.scale < MIN_LIDAR_SCALE:
                self.viewport.scale = STREET_SCALE
            self._draw(self.drawn)

    def _trail(self, frame: Frame) -> np.ndarray:
        """As far back as the history has every step."""
        end = self._history.steps_until(frame.t)
        steps = slice(math.ceil(max(end - RECENT_STEPS, 0) / TRAIL_STRIDE) * TRAIL_STRIDE, end, TRAIL_STRIDE)
        points = np.column_stack((self._history[Column.X][steps], self._history[Column.Y][steps]))
        return np.concatenate((points, [frame.pose[:2]]))

    def _paint_refuges(self, painter: QPainter, theme: Theme, frame: Frame, setup: RunSetup) -> None:
        for refuge_id, first, last, status in frame.refuges:
            colour = theme.good if status == "free" else theme.bad
            outline = setup.refuges[refuge_id].outline(first, last)
            if self.viewport.shows(outline, margin=1.0).any():
                symbols.draw_area(painter, outline, colour, 0.55)

    def _paint_lidar(self, painter: QPainter, theme: Theme, frame: Frame) -> None:
        if frame.lidar is None or self.frame is None:
            return
        raised = frame.lidar[:, 2] > GROUND_HEIGHT
        with symbols.placed_at(painter, frame.pose):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            ground = pixel_pen(painter, translucent(theme.lidar, min(0.25 * self.devicePixelRatioF(), 1.0)))
            ground.setWidth(1)  # one device pixel takes Qt's fast way, which thousands of points need
            painter.setPen(ground)
            painter.drawPoints(polygon(frame.lidar[~raised, :2]))
        # The rings on the ground glide with the car. What stands up stays where the scan found it.
        with symbols.placed_at(painter, self.frame.pose):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(pixel_pen(painter, theme.lidar, 2.5))
            painter.drawPoints(polygon(_thinned(frame.lidar[raised, :2], 2 / self.viewport.scale)))


def _thinned(points: np.ndarray, cell: float) -> np.ndarray:
    """One point for each cell. The beams that hit a wall all fall on the same spots, seen from above."""
    cells = np.floor(points / cell).astype(np.int32)
    return points[np.unique(np.ascontiguousarray(cells).view(np.int64), return_index=True)[1]]


def _paint_lamps(painter: QPainter, frame: Frame, setup: RunSetup) -> None:
    command = frame.command
    sides = {"left": (1,), "right": (-1,), "": (1, -1) if command.hazard else ()}[command.indicator]
    lit = frame.t % BLINK_PERIOD < BLINK_PERIOD / 2
    with symbols.placed_at(painter, frame.pose):
        painter.setPen(Qt.PenStyle.NoPen)
        if command.brake > 0:
            lamp = QRectF(-setup.length / 2, -setup.width * 0.35, 0.3, setup.width * 0.7)
            painter.fillRect(lamp, QColor(symbols.LIGHT_COLOURS["red"]))
        painter.setBrush(translucent(symbols.AMBER, 1.0 if lit else 0.45))
        for side in sides:
            for end in (1, -1):
                painter.drawEllipse(QPointF(end * (setup.length / 2 - 0.2), side * setup.width / 2), 0.4, 0.4)


def _paint_belief(painter: QPainter, theme: Theme, belief: Belief, setup: RunSetup) -> None:
    """The outline of the car where the driver thinks it is, and the ellipse in which its centre should lie."""
    painter.setPen(pixel_pen(painter, theme.belief, 1.2, Qt.PenStyle.DashLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    with symbols.placed_at(painter, belief.pose):
        painter.drawRect(QRectF(-setup.length / 2, -setup.width / 2, setup.length, setup.width))
    if not np.isfinite(belief.covariance).all():
        return
    variances, axes = np.linalg.eigh(belief.covariance)
    painter.setPen(pixel_pen(painter, theme.belief, 1.2))
    painter.setBrush(translucent(theme.belief, 0.3))
    with symbols.placed_at(painter, belief.pose._replace(yaw=math.atan2(axes[1, 0], axes[0, 0]))):
        painter.drawEllipse(QPointF(), *(SIGMAS * np.sqrt(np.abs(variances))).tolist())
