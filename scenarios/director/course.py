"""How far along its route the car has come."""

import math

import numpy as np

from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.path import OFF_THE_MAP, Path

REACH = 15.0  # m along the path within which the car is looked for
ON_COURSE = 8.0  # m; a few lanes
SAME_PLACE = 1.0  # m


class Course:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.s = 0.0  # never falls
        self.distance = 0.0  # of the car from the path

    def follow(self, pose: Pose) -> None:
        s, offset = self.path.project(pose.x, pose.y, self.s, REACH)
        beyond = max(abs(s - self.s) - REACH, s - self.path.length, 0.0)
        self.distance = math.hypot(offset, beyond)
        if s > self.s and self.distance < 2 * ON_COURSE:
            self.s = min(s, self.s + REACH, self.path.length)

    def first_pass(self, x: float, y: float, yaw: float | None) -> float | None:
        """Where the path first comes by a point, heading that way. None if it never does."""
        distance = np.hypot(self.path.x - x, self.path.y - y)
        if yaw is not None:
            distance[np.cos(self.path.heading - yaw) < 0] = math.inf
        if distance.min() > ON_COURSE:
            return None
        near = float(self.path.s[np.argmax(distance <= distance.min() + SAME_PLACE)])
        return min(max(self.path.project(x, y, near, ON_COURSE)[0], 0.0), self.path.length)

    def lane_at(self, s: float) -> LanePosition | None:
        i = self.path.index(s)
        lane = int(self.path.lane[i])
        return None if lane == OFF_THE_MAP else LanePosition(lane, float(self.path.station[i]))

    def lanes_ahead(self, distance: float) -> set[int]:
        if self.distance > ON_COURSE:
            return set()
        return set(self.path.lane[self.path.index(self.s - 2) : self.path.index(self.s + distance) + 1].tolist())
