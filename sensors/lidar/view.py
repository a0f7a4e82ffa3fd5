"""What one scan shows: obstacles, and the space that is free."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numba import njit

from routes.geometry import Bools, Floats, Pose
from sensors.lidar.ground import NOTHING, Singles, sector_position
from sensors.road_users import CAR, SIZES

BEARINGS = 720
SHADOW_WIDTH = 0.6  # ray spacings either side of a return, so that neighbouring shadows overlap


@dataclass(frozen=True, eq=False)
class LidarView:
    t: float  # of the scan
    origin: Pose  # of the lidar, in the map's frame
    obstacles: Floats  # rows of x and y in the map's frame
    reach: float  # how far the ground is seen, where nothing is in the way
    open_to: Singles  # the same for each sector
    ray_spacing: float
    buildings: Floats = field(default_factory=lambda: np.empty((0, 2)))  # returns from mapped walls, kept apart

    @property
    def sight(self) -> float:
        """How far off a car is sure to be hit. Beyond that it fits between two rays."""
        return min(self.reach, SIZES[CAR].width / self.ray_spacing)

    def sees_free(self, xy: Floats) -> Bools:
        """Whether rays passed each point on their way to the ground. Hidden or out of range is not free."""
        points = np.ascontiguousarray(xy, np.float64).reshape(-1, 2)
        return _sees_free(points, *self.origin, self.open_to, self._nearest_obstacle)

    @cached_property
    def _nearest_obstacle(self) -> Floats:
        return _cast_shadows(
            np.concatenate((self.obstacles, self.buildings)), self.origin.x, self.origin.y, self.ray_spacing
        )


@njit(cache=True)
def _cast_shadows(obstacles: Floats, x: float, y: float, ray_spacing: float) -> Floats:
    """The distance to the nearest obstacle at each bearing."""
    nearest = np.empty(BEARINGS)
    for bearing in range(BEARINGS):
        nearest[bearing] = math.inf
    for i in range(len(obstacles)):
        dx, dy = obstacles[i, 0] - x, obstacles[i, 1] - y
        distance, angle = math.sqrt(dx * dx + dy * dy), math.atan2(dy, dx)
        half = SHADOW_WIDTH * ray_spacing + 0.15 / max(distance, 1.0)  # thinning leaves wider gaps close by
        for bearing in range(_bearing(angle - half), _bearing(angle + half) + 1):
            nearest[bearing % BEARINGS] = min(nearest[bearing % BEARINGS], distance)
    return nearest


@njit(cache=True)
def _bearing(angle: float) -> int:
    return math.floor(angle * BEARINGS / math.tau)


@njit(cache=True)
def _sees_free(points: Floats, x: float, y: float, yaw: float, open_to: Singles, nearest: Floats) -> Bools:
    free = np.empty(len(points), np.bool_)
    cos, sin = math.cos(yaw), math.sin(yaw)
    for i in range(len(points)):
        dx, dy = points[i, 0] - x, points[i, 1] - y
        distance = math.sqrt(dx * dx + dy * dy)
        forward, left = np.float32(dx * cos + dy * sin), np.float32(dy * cos - dx * sin)
        free[i] = (
            distance < NOTHING
            and distance <= open_to[int(sector_position(forward, left))]
            and distance < nearest[_bearing(math.atan2(dy, dx)) % BEARINGS]
        )
    return free
