"""A lidar's rays at any tilt, in CARLA's left-handed frame. Each kernel shortens `distances`, by channel and bearing.

`fan` holds the cosine and sine of each bearing, and `channels` those of each elevation. The columns of `axes` are the
lidar's own, and `origin` is its place, in the frame of what is cast at.
"""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats
from sensors.road_users import HEIGHT, LENGTH, WIDTH, YAW, X, Y, Z
from worlds.server.generated.mesh import PAVEMENT_HEIGHT
from worlds.server.generated.surfaces import Surfaces, entries_at, height_on
from worlds.server.wire import Vector


@njit(cache=True, error_model="numpy")
def cast_at_boxes(
    distances: Floats, fan: Floats, channels: Floats, axes: Floats, origin: Vector, boxes: Floats, reach: float
) -> None:
    """`boxes` are `road_users` rows, and so right-handed. From inside one the lidar sees out."""
    turned, start, half = np.empty((3, 3)), np.empty(3), np.empty(3)
    for row in range(len(boxes)):
        half[0], half[1], half[2] = boxes[row, LENGTH] / 2, boxes[row, WIDTH] / 2, boxes[row, HEIGHT] / 2
        x, y, z = boxes[row, X] - origin[0], -boxes[row, Y] - origin[1], boxes[row, Z] + half[2] - origin[2]
        radius = math.sqrt(half[0] ** 2 + half[1] ** 2 + half[2] ** 2)
        if x * x + y * y + z * z > (reach + radius) ** 2:
            continue
        cos, sin = math.cos(boxes[row, YAW]), -math.sin(boxes[row, YAW])
        start[0], start[1], start[2] = -x * cos - y * sin, x * sin - y * cos, -z
        for axis in range(3):
            turned[0, axis] = axes[0, axis] * cos + axes[1, axis] * sin
            turned[1, axis] = axes[1, axis] * cos - axes[0, axis] * sin
            turned[2, axis] = axes[2, axis]
        ahead = x * axes[0, 0] + y * axes[1, 0] + z * axes[2, 0]
        right = x * axes[0, 1] + y * axes[1, 1] + z * axes[2, 1]
        for ray in range(len(fan)):
            cos, sin = fan[ray, 0], fan[ray, 1]
            if abs(ahead * sin - right * cos) > radius or ahead * cos + right * sin < -radius:
                continue
            for channel in range(len(channels)):
                enter, leave = -math.inf, math.inf
                for axis in range(3):
                    pace = 1 / _along(turned, axis, cos, sin, channels[channel, 0], channels[channel, 1])
                    middle, spread = -start[axis] * pace, half[axis] * abs(pace)
                    enter, leave = max(enter, middle - spread), min(leave, middle + spread)
                if 0 < enter <= leave and enter < distances[channel, ray]:
                    distances[channel, ray] = enter


@njit(cache=True, error_model="numpy")
def cast_at_plain(distances: Floats, fan: Floats, channels: Floats, axes: Floats, height: float) -> None:
    """At level ground without end, `height` below the lidar."""
    for channel in range(len(channels)):
        level, rise = channels[channel, 0], channels[channel, 1]
        for ray in range(len(fan)):
            fall = -_along(axes, 2, fan[ray, 0], fan[ray, 1], level, rise)
            if fall > 0 and height > 0:
                distances[channel, ray] = min(distances[channel, ray], height / fall)


@njit(cache=True, error_model="numpy")
def cast_at_lanes(
    distances: Floats, fan: Floats, channels: Floats, axes: Floats, origin: Vector, surfaces: Surfaces, reach: float
) -> None:
    """As at a plain, with the pavements as a second sheet above it, but only where there is a surface."""
    quads, entries, is_pavement = surfaces.quads, surfaces.entries, surfaces.is_pavement
    for on_pavement in (True, False):
        height, last_hit = origin[2] - PAVEMENT_HEIGHT * on_pavement, -1
        if height <= 0 or (on_pavement and not is_pavement.any()):
            continue
        for channel in range(len(channels)):
            level, rise = channels[channel, 0], channels[channel, 1]
            for ray in range(len(fan)):
                cos, sin = fan[ray, 0], fan[ray, 1]
                distance = -height / _along(axes, 2, cos, sin, level, rise)
                if not 0 < distance < min(distances[channel, ray], reach):
                    continue
                x = origin[0] + distance * _along(axes, 0, cos, sin, level, rise)
                y = -origin[1] - distance * _along(axes, 1, cos, sin, level, rise)
                if last_hit >= 0 and height_on(quads, last_hit, x, y) > -math.inf:
                    distances[channel, ray] = distance
                    continue
                first, last = entries_at(surfaces, x, y)
                for entry in range(first, last):
                    quad = entries[entry]
                    if is_pavement[quad] == on_pavement and height_on(quads, quad, x, y) > -math.inf:
                        distances[channel, ray], last_hit = distance, quad
                        break


@njit(cache=True, inline="always")
def _along(axes: Floats, axis: int, cos: float, sin: float, level: float, rise: float) -> float:
    """One part of a ray's direction, which is never quite zero."""
    return float((axes[axis, 0] * cos + axes[axis, 1] * sin) * level + axes[axis, 2] * rise + 1e-30)
