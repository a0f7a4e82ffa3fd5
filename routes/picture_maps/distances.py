"""How far every place is from a target, for something as wide as the car that can turn on the spot (Dijkstra).

It guides the search for the real route, and tells why there is none.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints, Points
from routes.picture_maps.colours import FLOW, WHITE
from routes.picture_maps.ground import MARGIN, Ground, in_plain_sight
from routes.picture_maps.heap import pop, push
from routes.picture_maps.reading import Pixels

FINEST_CELL = 0.4  # m
MOST_CELLS = 1_100_000
RIM = 2  # closed cells round the grid, so that no move leaves it
COMFORT = 1.5  # m beside the body, within which a wall makes the way dearer
WALL_COST = 0.6  # per metre driven, right beside a wall
MISS_COST = 10.0  # per metre by which a target is missed

_MOVES = np.array([(x, y) for x in range(-2, 3) for y in range(-2, 3) if math.gcd(x, y) == 1])
_ALLOWED = np.array([[(flow.conjugate() * complex(*move)).real >= 0 for flow in FLOW] for move in _MOVES])


class Grid(NamedTuple):
    size: float  # of a cell, m
    origin: complex  # the lower left corner of the first
    most_room: Floats  # anywhere in each cell
    room: Floats  # at its middle
    colours: Pixels  # at its middle

    def middles(self, cells: Ints) -> Points:
        rows, columns = np.divmod(cells, self.room.shape[1])
        return np.asarray(self.origin + (columns + 0.5 + 1j * (rows + 0.5)) * self.size, np.complex128)

    def cells_near(self, point: complex, reach: float) -> Ints:
        (rows, columns), place, span = self.room.shape, (point - self.origin) / self.size, reach / self.size + 1
        ups = np.arange(max(int(place.imag - span), 0), min(int(place.imag + span) + 1, rows))
        acrosses = np.arange(max(int(place.real - span), 0), min(int(place.real + span) + 1, columns))
        cells = (ups[:, None] * columns + acrosses).ravel()
        return cells[np.abs(self.middles(cells) - point) <= reach + self.size]

    def cell_at(self, point: complex) -> int:
        place = (point - self.origin) / self.size
        return int(place.imag) * self.room.shape[1] + int(place.real)


class Distances(NamedTuple):
    metres: Floats  # for each cell, row after row; infinite where the target can't be reached
    onward: Ints  # the next cell on the way, or -1

    def way_from(self, cell: int) -> Ints:
        cells = [cell]
        while self.onward[cells[-1]] >= 0:
            cells.append(int(self.onward[cells[-1]]))
        return np.array(cells)


def coarsen(ground: Ground) -> Grid:
    import cv2

    stride = max(round(FINEST_CELL / ground.pixel), math.ceil(math.sqrt(ground.room.size / MOST_CELLS)))
    rows, columns = (np.arange(0, count, stride) for count in ground.room.shape)
    most = cv2.dilate(ground.room, np.ones((stride, stride), np.uint8), anchor=(0, 0))[::stride, ::stride]
    middles = np.ix_(
        np.minimum(rows + stride // 2, len(ground.room) - 1),
        np.minimum(columns + stride // 2, ground.room.shape[1] - 1),
    )
    size = stride * ground.pixel
    most_room, room = (np.pad(values.astype(np.float64), RIM) for values in (most, ground.room[middles]))
    return Grid(size, -(RIM * size + ground.pixel) * (1 + 1j), most_room, room, np.pad(ground.colours[middles], RIM))


@njit(cache=True)
def cost_beside(room: float, width: float) -> float:
    """Of a metre driven with this much room round the car's centre."""
    return 1.0 + WALL_COST * np.maximum(1.0 - (room - width / 2) / COMFORT, 0.0) ** 2


def costs_for(grid: Grid, ground: Ground, width: float) -> Floats:
    """Infinite for a cell in which the car's centre can't be."""
    costs = cost_beside.py_func(grid.most_room, width)
    return np.where(grid.most_room >= max(width / 2 + MARGIN / 2 - ground.pixel / 2, 0.1), costs, math.inf)


def distances_to(
    grid: Grid, ground: Ground, costs: Floats, target: complex, reach: float, one_way: bool = True, away: bool = False
) -> Distances:
    """Anywhere within `reach` and sight of the target counts, at a cost. With `away`, the distances are from it."""
    near = grid.cells_near(target, reach)
    near = near[np.isfinite(costs.ravel()[near])]
    own = grid.cell_at(target)
    near = near[(near == own) | np.array([in_plain_sight(ground, target, at) for at in grid.middles(near)], np.bool_)]
    metres = np.full(costs.size, math.inf)
    metres[near] = MISS_COST * np.maximum(np.abs(grid.middles(near) - target) - grid.size, 0.0)
    colours = grid.colours if one_way else np.full_like(grid.colours, WHITE)
    steps = _MOVES * (-1 if away else 1)
    offsets, halves = steps @ (1, costs.shape[1]), np.trunc(steps / 2).astype(np.int64) @ (1, costs.shape[1])
    lengths = np.hypot(*steps.T) * grid.size
    return Distances(metres, _spread(metres, near, costs.ravel(), colours.ravel(), offsets, halves, lengths))


@njit(cache=True)
def _spread(
    metres: Floats, seeds: Ints, costs: Floats, colours: Pixels, offsets: Ints, halves: Ints, lengths: Floats
) -> Ints:
    onward, done = np.full(len(metres), -1), np.zeros(len(metres), np.bool_)
    heap_costs, heap_cells, size = (
        np.empty(len(offsets) * len(metres)),
        np.empty(len(offsets) * len(metres), np.int64),
        0,
    )
    for cell in seeds:
        size = push(heap_costs, heap_cells, size, metres[cell], cell)
    while size:
        cell = pop(heap_costs, heap_cells, size)
        size -= 1
        if done[cell]:
            continue
        done[cell] = True
        for move in range(len(offsets)):
            before, between = cell - offsets[move], cell - halves[move]
            total = metres[cell] + lengths[move] * (costs[before] + costs[between]) / 2
            allowed = _ALLOWED[move]
            if total < metres[before] and allowed[colours[before]] & allowed[colours[between]] & allowed[colours[cell]]:
                metres[before], onward[before] = total, cell
                size = push(heap_costs, heap_cells, size, total, before)
    return onward
