"""Tells up a hill from up on a bridge."""

import math

import numpy as np
from numba import njit

from routes.lane_table import SAME_LEVEL, LaneTable, nearest_lane

STEEPEST_GROUND = 0.12  # rise per metre that is assumed possible between roads
STEEPEST_ROAD = 0.3
STRIDE = 10.0  # m between two looks at the map, on the way to something
VERGE = 1.0  # m beside a lane that count as part of it


@njit(cache=True)
def ground_leads(table: LaneTable, x: float, y: float, z: float, to_x: float, to_y: float, to_z: float) -> bool:
    """Walks straight there, keeping to whichever road goes on at the height reached so far."""
    distance = math.hypot(to_x - x, to_y - y)
    if abs(to_z - z) > SAME_LEVEL + STEEPEST_ROAD * distance:
        return False
    strides = max(math.ceil(distance / STRIDE), 1)
    off_road = 0.0
    for stride in range(1, strides + 1):
        here_x, here_y = x + (to_x - x) * stride / strides, y + (to_y - y) * stride / strides
        lane, station, _ = nearest_lane(table, here_x, here_y, math.nan, z, np.bool_(False), VERGE)
        height = math.inf
        if lane >= 0:
            first, last = table.first[lane], table.first[lane + 1] - 1
            share = min(max(station / max(table.station[last], 1e-9), 0.0), 1.0)
            height = table.z[first + int(share * (last - first))]
        if abs(height - z) < SAME_LEVEL + STEEPEST_GROUND * off_road:
            z, off_road = height, 0.0
        else:
            off_road += distance / strides
    return abs(to_z - z) < SAME_LEVEL + STEEPEST_GROUND * off_road
