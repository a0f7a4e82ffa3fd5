"""Compiled look-ups over `Walls`, for Python and for other compiled code. Positions are in the map's frame."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from routes.lane_table import SAME_LEVEL
from routes.walls import BASE, TOP, X0, X1, Y0, Y1, Walls

FOUNDATION = SAME_LEVEL  # m below its base that a wall still hides things, since the ground beside it may fall away


@njit(cache=True)
def _cells(low: float, high: float, size: float, count: int) -> tuple[int, int]:
    """The first cell of this span along one axis, and the one after its last."""
    if not low <= high:
        return 0, 0
    return int(min(max(low / size, 0.0), count)), int(min(max(high / size + 1, 0.0), count))


@njit(cache=True)
def _entries(walls: Walls, row: int, least_x: float, most_x: float) -> tuple[int, int]:
    """The stretch of `cell_walls` that holds these cells of one row of the grid."""
    left, right = _cells(least_x - walls.origin_x, most_x - walls.origin_x, walls.cell_size, walls.grid_columns)
    return walls.cell_first[row * walls.grid_columns + left], walls.cell_first[row * walls.grid_columns + right]


@njit(cache=True)
def _grid_rows(walls: Walls, least_y: float, most_y: float) -> tuple[int, int]:
    return _cells(least_y - walls.origin_y, most_y - walls.origin_y, walls.cell_size, walls.grid_rows)


@njit(cache=True, error_model="numpy")
def in_sight(walls: Walls, x: float, y: float, z: float, to_x: float, to_y: float, to_z: float) -> bool:
    """Whether the straight line between two points passes through no wall. Heights are the map's, not above ground."""
    rows, dx, dy = walls.rows, to_x - x, to_y - y
    first_row, last_row = _grid_rows(walls, min(y, to_y), max(y, to_y))
    for row in range(first_row, last_row):
        enter, leave = x, to_x
        if dy != 0:
            bottom = walls.origin_y + row * walls.cell_size - y
            enter = x + dx * min(max(bottom / dy, 0.0), 1.0)
            leave = x + dx * min(max((bottom + walls.cell_size) / dy, 0.0), 1.0)
        first, last = _entries(walls, row, min(enter, leave), max(enter, leave))
        for entry in range(first, last):
            wall = walls.cell_walls[entry]
            ax, ay, bx, by = rows[wall, X0] - x, rows[wall, Y0] - y, rows[wall, X1] - x, rows[wall, Y1] - y
            a_side, b_side = dx * ay - dy * ax, dx * by - dy * bx
            if (a_side > 0) != (b_side > 0):
                share = (ax * by - ay * bx) / (b_side - a_side)
                if 0 <= share <= 1 and rows[wall, BASE] - FOUNDATION <= z + share * (to_z - z) <= rows[wall, TOP]:
                    return False
    return True


@njit(cache=True)
def distance_to_wall(rows: Floats, wall: int, x: float, y: float) -> float:
    ax, ay = x - rows[wall, X0], y - rows[wall, Y0]
    dx, dy = rows[wall, X1] - rows[wall, X0], rows[wall, Y1] - rows[wall, Y0]
    share = min(max((ax * dx + ay * dy) / (dx * dx + dy * dy), 0.0), 1.0)
    return math.sqrt((ax - share * dx) ** 2 + (ay - share * dy) ** 2)


@njit(cache=True)
def _on_level(rows: Floats, wall: int, z: float) -> bool:
    """Whether the wall is in the way of something that stands on ground of this height. NaN is any."""
    return not (rows[wall, BASE] - FOUNDATION > z or rows[wall, TOP] <= z)


@njit(cache=True)
def walls_near(walls: Walls, x: float, y: float, reach: float) -> Ints:
    """The rising indices of the walls within `reach`, on any level."""
    near = np.zeros(len(walls.rows), np.bool_)
    first_row, last_row = _grid_rows(walls, y - reach, y + reach)
    for row in range(first_row, last_row):
        first, last = _entries(walls, row, x - reach, x + reach)
        for entry in range(first, last):
            wall = walls.cell_walls[entry]
            near[wall] = distance_to_wall(walls.rows, wall, x, y) <= reach
    return np.nonzero(near)[0]


@njit(cache=True)
def clearance(walls: Walls, x: float, y: float, z: float, reach: float) -> float:
    """The distance to the nearest wall on the level of the ground height `z`, and at most `reach`."""
    least = reach
    first_row, last_row = _grid_rows(walls, y - reach, y + reach)
    for row in range(first_row, last_row):
        first, last = _entries(walls, row, x - least, x + least)
        for entry in range(first, last):
            if _on_level(walls.rows, walls.cell_walls[entry], z):
                least = min(least, distance_to_wall(walls.rows, walls.cell_walls[entry], x, y))
    return least


@njit(cache=True)
def is_inside(walls: Walls, x: float, y: float, z: float) -> bool:
    """Whether a building covers this point of the ground: the winding number, along a ray in the direction of x."""
    rows, size, winding = walls.rows, walls.cell_size, 0
    row, last_row = _grid_rows(walls, y, y)
    if row == last_row:
        return False
    for column in range(_cells(x - walls.origin_x, math.inf, size, walls.grid_columns)[0], walls.grid_columns):
        cell = row * walls.grid_columns + column
        for entry in range(walls.cell_first[cell], walls.cell_first[cell + 1]):
            wall = walls.cell_walls[entry]
            ay, by = rows[wall, Y0] - y, rows[wall, Y1] - y
            if (ay > 0) != (by > 0) and _on_level(rows, wall, z):
                at = rows[wall, X0] + (rows[wall, X1] - rows[wall, X0]) * ay / (ay - by)
                if at > x and int((at - walls.origin_x) / size) == column:  # so that no wall counts in two cells
                    winding += 1 if by > 0 else -1
    return winding > 0


@njit(cache=True)
def box_meets_wall(walls: Walls, x: float, y: float, z: float, yaw: float, length: float, width: float) -> bool:
    """Whether a body on ground of height `z` touches a wall (separating axes). One wholly within does not."""
    rows, cos, sin = walls.rows, math.cos(yaw), math.sin(yaw)
    reach_x, reach_y = (length * abs(cos) + width * abs(sin)) / 2, (length * abs(sin) + width * abs(cos)) / 2
    first_row, last_row = _grid_rows(walls, y - reach_y, y + reach_y)
    for row in range(first_row, last_row):
        first, last = _entries(walls, row, x - reach_x, x + reach_x)
        for entry in range(first, last):
            wall = walls.cell_walls[entry]
            ax, ay, bx, by = rows[wall, X0] - x, rows[wall, Y0] - y, rows[wall, X1] - x, rows[wall, Y1] - y
            ax, ay, bx, by = ax * cos + ay * sin, ay * cos - ax * sin, bx * cos + by * sin, by * cos - bx * sin
            if (
                abs(ax + bx) <= length + abs(bx - ax)
                and abs(ay + by) <= width + abs(by - ay)
                and 2 * abs(ax * by - ay * bx) <= length * abs(by - ay) + width * abs(bx - ax)
                and _on_level(rows, wall, z)
            ):
                return True
    return False


@njit(cache=True)
def touches_building(walls: Walls, x: float, y: float, z: float, yaw: float, length: float, width: float) -> bool:
    return box_meets_wall(walls, x, y, z, yaw, length, width) or is_inside(walls, x, y, z)
