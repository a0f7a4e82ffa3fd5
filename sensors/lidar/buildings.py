"""Tells the map's buildings from the rest of a scan, so that none is taken for a road user or for fog."""

import math
from dataclasses import replace

import numpy as np
from numba import njit

from routes.geometry import Bools, Floats
from routes.wall_queries import clearance, in_sight
from routes.walls import Walls
from sensors.lidar.view import LidarView

ON_THE_WALL = 0.25  # m, besides the errors of range and position
POINTING_ERROR = 0.005  # rad, of the car's own heading
MOST_DOUBT = 1.0  # m; more would hide someone who stands before a wall
LOOKS = 72  # round the car
OPENING = 3  # looks side by side, so that a glimpse between two houses does not count
KNEE = 0.5  # m


def set_buildings_apart(view: LidarView, walls: Walls, sigma: float) -> LidarView:
    """`sigma` is the error of a return's place on the map."""
    on_walls = _on_walls(walls, view.obstacles, view.origin.x, view.origin.y, ON_THE_WALL + 3 * sigma)
    return replace(view, obstacles=view.obstacles[~on_walls], buildings=view.obstacles[on_walls])


@njit(cache=True)
def _on_walls(walls: Walls, points: Floats, x: float, y: float, doubt: float) -> Bools:
    on_walls = np.empty(len(points), np.bool_)
    for i in range(len(points)):
        reach = min(doubt + POINTING_ERROR * math.hypot(points[i, 0] - x, points[i, 1] - y), MOST_DOUBT)
        on_walls[i] = clearance(walls, points[i, 0], points[i, 1], math.nan, reach) < reach
    return on_walls


@njit(cache=True)
def has_open_view(walls: Walls, x: float, y: float, z: float, distance: float) -> bool:
    """Whether the buildings leave some direction open for this far, from a car on ground of height `z`."""
    side_by_side = 0
    for look in range(LOOKS + OPENING):
        to_x, to_y = x + distance * math.cos(look * math.tau / LOOKS), y + distance * math.sin(look * math.tau / LOOKS)
        side_by_side = side_by_side + 1 if in_sight(walls, x, y, z + KNEE, to_x, to_y, z + KNEE) else 0
        if side_by_side == OPENING:
            return True
    return False
