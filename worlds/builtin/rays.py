"""Level rays from the origin against upright boxes, given as `road_users` rows."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from routes.geometry import Floats
from sensors.road_users import LENGTH, WIDTH, YAW, X, Y

Singles = NDArray[np.float32]

# The origin in the box's own frame, the cosine and sine of its yaw, and half its length and width.
Footprint = tuple[float, float, float, float, float, float]

_NEARLY_PARALLEL = 1e-12


@njit(cache=True)
def footprint(boxes: Floats, row: int, origin_x: float, origin_y: float) -> Footprint:
    cos, sin = math.cos(boxes[row, YAW]), math.sin(boxes[row, YAW])
    x, y = origin_x - boxes[row, X], origin_y - boxes[row, Y]
    return x * cos + y * sin, y * cos - x * sin, cos, sin, boxes[row, LENGTH] / 2, boxes[row, WIDTH] / 2


@njit(cache=True)
def bearings(box: Footprint) -> tuple[float, float]:
    """The bearings between which the box lies, rising; they may run past ±π."""
    x, y, cos, sin, half_length, half_width = box
    if abs(x) <= half_length and abs(y) <= half_width:
        return -math.pi, math.pi
    centre = math.atan2(-x * sin - y * cos, y * sin - x * cos)
    least = most = 0.0
    for corner in range(4):
        to_x = (half_length if corner < 2 else -half_length) - x
        to_y = (half_width if corner % 2 else -half_width) - y
        angle = math.atan2(y * to_x - x * to_y, -x * to_x - y * to_y)
        least, most = min(least, angle), max(most, angle)
    return centre + least, centre + most


@njit(cache=True)
def crossing(box: Footprint, ray_cos: float, ray_sin: float) -> tuple[float, float]:
    """How far along the ray it enters and leaves the box (slab method). It misses if it leaves first."""
    x, y, cos, sin, half_length, half_width = box
    along, across = ray_cos * cos + ray_sin * sin, ray_sin * cos - ray_cos * sin
    per_along = 1 / (along if abs(along) > _NEARLY_PARALLEL else _NEARLY_PARALLEL)
    per_across = 1 / (across if abs(across) > _NEARLY_PARALLEL else _NEARLY_PARALLEL)
    to_ends, to_sides = half_length * abs(per_along), half_width * abs(per_across)
    enter = max(-x * per_along - to_ends, -y * per_across - to_sides, 0.0)
    return enter, min(-x * per_along + to_ends, -y * per_across + to_sides)


@njit(cache=True, error_model="numpy", inline="always")
def cast_column(
    distances: Singles, ray: int, slopes: Floats, enter: float, leave: float, bottom: float, top: float
) -> None:
    """Shortens one bearing's channels, from the top down, at a solid between two distances and two heights."""
    for channel in range(len(slopes)):
        slope = slopes[channel]
        if slope * enter > top:
            hit = top / slope if slope * leave <= top else math.inf
        elif slope * enter >= bottom:
            hit = enter
        elif slope * leave >= bottom:
            hit = bottom / slope
        else:
            return  # this ray and all below pass under the box
        if hit < distances[channel, ray]:
            distances[channel, ray] = hit
