"""Every building's walls in one array, with a grid index. `routes.wall_queries` has the compiled look-ups."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routes.buildings import Building
from routes.geometry import Floats, Ints

# The columns of a wall. The solid lies to the left of the way from its first end to its second.
X0, Y0, X1, Y1, BASE, TOP, BUILDING = range(7)
WALL_COLUMNS = 7

CELL_SIZE = 8.0  # m, unless the buildings spread too far for that
MOST_CELLS_A_SIDE = 1024
MOST_PIECES = 500_000  # of a cell's length, into which the walls are cut to find their cells
_SLACK = 1e-6  # m; a wall on the line between two cells is in both


class Walls(NamedTuple):
    rows: Floats
    # The walls of the cell k = row * columns + column are cell_walls[cell_first[k]:cell_first[k + 1]].
    cell_first: Ints
    cell_walls: Ints
    origin_x: float
    origin_y: float
    cell_size: float
    grid_columns: int
    grid_rows: int


def build_walls(buildings: Sequence[Building]) -> Walls:
    if not buildings:
        return Walls(np.empty((0, WALL_COLUMNS)), np.zeros(1, np.int64), np.empty(0, np.int64), 0.0, 0.0, 1.0, 0, 0)
    rows = _wall_rows(buildings)
    starts, spans = rows[:, X0:X1], rows[:, X1:BASE] - rows[:, X0:X1]
    lengths, origin = np.hypot(*spans.T), starts.min(axis=0) - 1.0
    sides = starts.max(axis=0) + 1.0 - origin
    size = float(max(CELL_SIZE, sides.max() / MOST_CELLS_A_SIDE, lengths.sum() / MOST_PIECES))
    columns, grid_rows = (math.ceil(side / size) for side in sides.tolist())

    # A piece shorter than a cell touches no cells but those under the corners of the box round it.
    counts = (lengths / (0.99 * size)).astype(np.int64) + 1
    wall = np.repeat(np.arange(len(rows)), counts)
    strides = (spans / counts[:, None])[wall]
    first = starts[wall] - origin + strides * (np.arange(len(wall)) - (np.cumsum(counts) - counts)[wall])[:, None]
    low, high = np.minimum(first, first + strides) - _SLACK, np.maximum(first, first + strides) + _SLACK
    corners = [(corner // size).astype(np.int64) for corner in (low, high)]
    keys = [(y[:, 1] * columns + x[:, 0]) * len(rows) + wall for x in corners for y in corners]
    cells, cell_walls = np.divmod(np.unique(np.concatenate(keys)), len(rows))
    cell_first = np.searchsorted(cells, np.arange(columns * grid_rows + 1))
    return Walls(rows, cell_first, cell_walls, float(origin[0]), float(origin[1]), size, columns, grid_rows)


def _wall_rows(buildings: Sequence[Building]) -> Floats:
    rings = [(ring, (b.base, b.base + b.height, index)) for index, b in enumerate(buildings) for ring in b.rings]
    counts = np.array([len(ring) for ring, _ in rings])
    corners = np.concatenate([ring for ring, _ in rings]).astype(np.float64)
    following = np.arange(1, len(corners) + 1)
    following[np.cumsum(counts) - 1] -= counts
    rows = np.hstack((corners, corners[following], np.repeat([shared for _, shared in rings], counts, axis=0)))
    return np.ascontiguousarray(rows[(corners != corners[following]).any(axis=1)])
