"""The road users as they stand around one car.

Motion is planar, so to the car's sensors its own road is level however it climbs, and whoever is on that road stands
on that level. Only those whom no ground connects with the car, as on a bridge, keep their difference in height.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Floats, Pose
from routes.lane_table import SAME_LEVEL, LaneTable
from sensors.road_users import COLUMNS, ID, YAW, X, Y, Z
from worlds.builtin.levels import ground_leads

LONGEST_OVERHANG = 15.0  # m by which a road user can reach nearer than its centre
RECHECK_AFTER = 0.2  # looks per metre of distance, after which a road user's level is checked anew
REMEMBERED = 4096  # road users


class Surroundings(NamedTuple):
    boxes: Floats  # `road_users` rows in the car's frame; Z is zero on the car's own ground
    rises: Floats  # how much higher than the car each one truly is


class Lookout:
    """Sees the road users within `reach` from one car."""

    def __init__(self, table: LaneTable, reach: float) -> None:
        self._table, self._reach = table, reach
        self._levels: dict[float, tuple[bool, float]] = {}  # whether on the car's ground, and until which look
        self._looks = 0

    def look(self, pose: Pose, z: float, road_users: Floats) -> Surroundings:
        boxes, rises = np.empty((len(road_users), COLUMNS)), np.empty(len(road_users))
        count, in_doubt = _into_frame(boxes, rises, road_users, *pose, z, self._reach)
        boxes, rises = boxes[:count], rises[:count]
        self._looks += 1
        if in_doubt:
            self._settle_levels(pose, z, boxes)
        return Surroundings(boxes, rises)

    def _settle_levels(self, pose: Pose, z: float, boxes: Floats) -> None:
        if len(self._levels) > REMEMBERED:
            self._levels.clear()
        for row in boxes[:, Z].nonzero()[0].tolist():
            user = boxes.item(row, ID)
            on_own_ground, until = self._levels.get(user, (False, 0.0))
            if self._looks >= until:
                ahead, left, rise = boxes[row, X : Z + 1].tolist()
                x, y, _ = pose.moved(ahead, left)
                on_own_ground = ground_leads(self._table, pose.x, pose.y, z, x, y, z + rise)
                self._levels[user] = on_own_ground, self._looks + RECHECK_AFTER * math.hypot(ahead, left)
            if on_own_ground:
                boxes[row, Z] = 0.0


@njit(cache=True)
def _into_frame(
    boxes: Floats, rises: Floats, road_users: Floats, x: float, y: float, yaw: float, z: float, reach: float
) -> tuple[int, bool]:
    """Fills in those in reach. Says how many they are, and whether any may be on another level."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    count, in_doubt = 0, False
    for row in range(len(road_users)):
        dx, dy, rise = road_users[row, X] - x, road_users[row, Y] - y, road_users[row, Z] - z
        if dx**2 + dy**2 > reach**2:
            continue
        for column in range(COLUMNS):
            boxes[count, column] = road_users[row, column]
        boxes[count, X], boxes[count, Y] = dx * cos + dy * sin, dy * cos - dx * sin
        boxes[count, YAW] = (road_users[row, YAW] - yaw + math.pi) % math.tau - math.pi
        boxes[count, Z], rises[count] = rise if abs(rise) >= SAME_LEVEL else 0.0, rise
        in_doubt |= abs(rise) >= SAME_LEVEL
        count += 1
    return count, in_doubt
