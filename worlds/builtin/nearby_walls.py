"""The walls as they stand around one car, on its level ground as the road users of `surroundings` do."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Pose
from routes.lane_table import SAME_LEVEL, LaneTable
from routes.road_map import RoadMap
from routes.wall_queries import distance_to_wall, walls_near
from routes.walls import BASE, BUILDING, TOP, WALL_COLUMNS, X0, X1, Y0, Y1
from worlds.builtin.levels import ground_leads

RESELECT_AFTER = 10.0  # m driven
RESELECT_AFTER_CLIMB = 0.5  # m

NO_WALLS = np.empty((0, WALL_COLUMNS))


class NearbyWalls:
    def __init__(self, road_map: RoadMap, reach: float) -> None:
        self._walls, self._table, self._reach = road_map.walls, road_map.table, reach + RESELECT_AFTER
        self._selected_at, self._selected = (math.inf, math.inf, math.inf), NO_WALLS

    def look(self, pose: Pose, z: float) -> Floats:
        """Rows as those of `Walls`, in the car's frame, with heights from the car's ground."""
        if not len(self._walls.rows):
            return NO_WALLS
        x, y, last_z = self._selected_at
        if math.hypot(pose.x - x, pose.y - y) > RESELECT_AFTER or abs(z - last_z) > RESELECT_AFTER_CLIMB:
            self._selected_at = (float(pose.x), float(pose.y), float(z))
            self._selected = self._walls.rows[walls_near(self._walls, *self._selected_at[:2], float(self._reach))]
            _stand_on_ground(self._selected, self._table, *self._selected_at)
        return _into_frame(self._selected, *map(float, pose))


@njit(cache=True)
def _stand_on_ground(rows: Floats, table: LaneTable, x: float, y: float, z: float) -> None:
    """Only a building that no ground connects with the car, as under a bridge, keeps its difference in height."""
    first = 0
    while first < len(rows):
        last = nearest = first
        base = rows[first, BASE]
        while last < len(rows) and rows[last, BUILDING] == rows[first, BUILDING]:
            if distance_to_wall(rows, last, x, y) < distance_to_wall(rows, nearest, x, y):
                nearest = last
            last += 1
        to_x, to_y = (rows[nearest, X0] + rows[nearest, X1]) / 2, (rows[nearest, Y0] + rows[nearest, Y1]) / 2
        ground = base if abs(base - z) < SAME_LEVEL or ground_leads(table, x, y, z, to_x, to_y, base) else z
        for row in range(first, last):
            rows[row, BASE] -= ground
            rows[row, TOP] -= ground
        first = last


@njit(cache=True)
def _into_frame(rows: Floats, x: float, y: float, yaw: float) -> Floats:
    moved, cos, sin = rows.copy(), math.cos(yaw), math.sin(yaw)
    for row in range(len(rows)):
        for column in (X0, X1):
            dx, dy = rows[row, column] - x, rows[row, column + 1] - y
            moved[row, column], moved[row, column + 1] = dx * cos + dy * sin, dy * cos - dx * sin
    return moved
