"""The lidar's rays against walls. Each wall is tried only on the rays between its two ends."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from routes.walls import BASE, BUILDING, TOP, X0, X1, Y0, Y1
from worlds.builtin.rays import Singles, cast_column


@njit(cache=True, error_model="numpy")
def cast_at_walls(
    distances: Singles,
    directions: Singles,
    bearings: Floats,
    order: Ints,
    slopes: Floats,
    mounting: tuple[float, float, float],
    walls: Floats,
) -> None:
    """Shortens the rays that meet a wall. `bearings` rise from -π, and `order` has the ray of each."""
    x, y, z = mounting
    rays = len(order)
    closed_at = np.full(rays, np.inf, np.float32)  # the nearest wall that stops every channel
    for wall in range(len(walls)):
        ax, ay, bx, by = walls[wall, X0] - x, walls[wall, Y0] - y, walls[wall, X1] - x, walls[wall, Y1] - y
        bottom, top = walls[wall, BASE] - z, walls[wall, TOP] - z
        if ax * by - ay * bx >= 0 or top <= -z:  # it faces away, or lies under the car's road
            continue
        start, end = math.atan2(by, bx), math.atan2(ay, ax)
        first, last = np.searchsorted(bearings, start), np.searchsorted(bearings, end, side="right")
        for index in range(first, last + rays * (end < start)):
            ray = order[index if index < rays else index - rays]
            cos, sin = directions[0, ray], directions[1, ray]
            enter = (ax * by - ay * bx) / (cos * (by - ay) - sin * (bx - ax))
            if not 0 <= enter < closed_at[ray]:
                continue
            if bottom <= -z and top >= max(slopes[0] * enter, 0.0):
                closed_at[ray] = enter
            else:
                leave = _way_out(walls, wall, x, y, cos, sin, enter) if top < 0 else enter
                cast_column(distances, ray, slopes, enter, leave, bottom, top)
    for channel in range(len(slopes)):
        level = distances[channel]
        for ray in range(rays):
            level[ray] = min(level[ray], closed_at[ray])


@njit(cache=True, error_model="numpy")
def _way_out(walls: Floats, entered: int, x: float, y: float, cos: float, sin: float, enter: float) -> float:
    """Where a ray leaves the building again, for the lidar looks down on a low one's roof."""
    wall, building, leave = entered, walls[entered, BUILDING], math.inf
    while wall > 0 and walls[wall - 1, BUILDING] == building:
        wall -= 1
    while wall < len(walls) and walls[wall, BUILDING] == building:
        ax, ay, bx, by = walls[wall, X0] - x, walls[wall, Y0] - y, walls[wall, X1] - x, walls[wall, Y1] - y
        a_side, b_side = cos * ay - sin * ax, cos * by - sin * bx
        if a_side <= 0 < b_side:
            distance = (ax * by - ay * bx) / (b_side - a_side)
            if distance >= enter - 1e-3:
                leave = min(leave, distance)
        wall += 1
    return leave
