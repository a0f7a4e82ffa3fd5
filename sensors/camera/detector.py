"""Picks the two lines of the car's own lane, fits them together, and says how sure it is."""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from routes.geometry import LEFT, RIGHT, Floats
from sensors.camera.confidence import confidence_in
from sensors.camera.lines import Line, lines_along, powers, road_shapes, solve, tolerance
from sensors.camera.model import Camera
from sensors.camera.paint import Paint, PaintFinder, Pixels
from sensors.readings import LaneLines

NARROWEST, WIDEST = 2.4, 4.7  # m
MOST_SPREAD = 0.06  # m of width per metre ahead
LEAST_CONFIDENCE = 0.5  # below it the lane is "not found"
SURE = 0.85  # above it no other reading of the picture is tried
# For centre, slope, bend, half width and its spread: what the paint leaves open is taken as straight and parallel.
STIFFNESS = (0.0, 0.0, 30.0, 0.0, 8.0)


class Lane(NamedTuple):
    """In the car's frame, left positive."""

    centre: Floats  # a quadratic in the distance ahead, lowest power first
    width: float  # level with the camera, where the car's pitching does not falsify it
    spread: float  # how much wider it looks per metre farther off
    camera_forward: float
    nearest: float  # paint, in metres ahead
    farthest: float
    confidence: float

    def as_seen(self, side: int, ahead: Floats) -> Floats:
        """Where a line lies in the view from above."""
        return powers(ahead) @ self.centre + side * (self.width + self.spread * (ahead - self.camera_forward)) / 2

    def line_at(self, side: int, ahead: float) -> float:
        """Where a line lies on the road. Lines that seem to spread show that the car pitches, which is undone."""
        magnified = 1 + self.spread * (ahead - self.camera_forward) / self.width
        return float(self.as_seen(side, np.array([ahead]))[0] / magnified)

    @property
    def heading(self) -> float:
        """Of the lane, level with the car."""
        return math.atan(self.centre[1] - self.centre[0] * self.spread / self.width)

    @property
    def curvature(self) -> float:
        return float(2 * self.centre[2] * math.cos(self.heading) ** 3)

    def as_reading(self, t: float) -> LaneLines:
        lines = self.line_at(LEFT, 0.0), self.line_at(RIGHT, 0.0)
        return LaneLines(t, *lines, self.heading, self.curvature, self.confidence, self.farthest)


class LaneDetector:
    """Each picture stands alone, so one mistake cannot carry over into the next."""

    def __init__(self, camera: Camera) -> None:
        self._forward = camera.forward_m
        self._paint_finder = PaintFinder(camera)

    def find(self, pixels: Pixels) -> Lane | None:
        paint = self._paint_finder.find(pixels)
        best = None
        for shape in road_shapes(paint):
            lane = self._lane_between(lines_along(shape, paint), paint)
            if lane and (best is None or lane.confidence > best.confidence):
                best = lane
            if best and best.confidence > SURE:
                break
        return best

    def _lane_between(self, lines: list[Line], paint: Paint) -> Lane | None:
        pairs = [pair for pair in permutations(lines, 2) if self._could_be_our_lane(*pair)]
        if not pairs:
            return None
        lane = self._fit(paint, *max(pairs, key=_merit))
        plausible = NARROWEST < lane.width * math.cos(lane.heading) < WIDEST and abs(lane.spread) < MOST_SPREAD
        return lane if plausible and lane.confidence >= LEAST_CONFIDENCE else None

    def _could_be_our_lane(self, left: Line, right: Line) -> bool:
        width, spread, _ = left.curve - right.curve
        width *= math.cos(math.atan(left.curve[1]))
        return left.curve[0] > 0 > right.curve[0] and NARROWEST < width < WIDEST and abs(spread) < MOST_SPREAD

    def _fit(self, paint: Paint, left: Line, right: Line) -> Lane:
        basis, allowed = powers(paint.ahead), 1.6 * tolerance(paint.ahead)
        on_left, on_right = basis @ left.curve, basis @ right.curve
        for _ in range(3):
            side = np.where(paint.left > (on_left + on_right) / 2, LEFT, RIGHT)
            misses = np.abs(paint.left - np.where(side == LEFT, on_left, on_right)) / allowed
            near = misses < 1
            weights = near * paint.strength * (1 - misses**2) ** 2 * (allowed.min() / allowed) ** 2
            widths = np.column_stack((np.ones(len(side)), paint.ahead - self._forward))
            fitted = solve(np.hstack((basis, side[:, None] * widths)), paint.left, weights, STIFFNESS)
            on_left, on_right = basis @ fitted[:3] + widths @ fitted[3:], basis @ fitted[:3] - widths @ fitted[3:]
        if not near.any():
            return Lane(fitted[:3], 0.0, 0.0, self._forward, 0.0, 0.0, 0.0)
        nearest, farthest = float(paint.ahead[near].min()), float(paint.ahead[near].max())
        width = float(2 * fitted[3])

        confidence = confidence_in(paint, on_left, on_right, farthest - nearest)
        return Lane(fitted[:3], width, float(2 * fitted[4]), self._forward, nearest, farthest, confidence)


def _merit(pair: tuple[Line, Line]) -> float:
    """Much paint on both lines, and lines that run parallel."""
    left, right = pair
    return math.sqrt(left.paint * right.paint) * (1 - abs(left.curve[1] - right.curve[1]) / MOST_SPREAD / 2)
