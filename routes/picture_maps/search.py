"""The cheapest chain of arcs that the car can drive forwards: hybrid A* (Dolgov, Thrun and others, 2008)."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.body import Body
from routes.geometry import Floats, Ints, Points
from routes.picture_maps.distances import MISS_COST, cost_beside
from routes.picture_maps.ground import (
    AMPLE,
    MARGIN,
    OPPOSED,
    PROBE_STEP,
    Ground,
    flow_along,
    gone_against,
    room_at,
    room_round,
)
from routes.picture_maps.heap import pop, push

QUICK_NODES, MOST_NODES = 100_000, 1_500_000
TURN_A_STEP = 0.2  # rad, at the tightest
SHORTEST_STEP, LONGEST_STEP = 0.8, 1.6  # m
CHECKED_EVERY = 0.4  # m; less than both margins together, so that no post slips through the outline
HEADINGS = 64
TIGHT = 0.7  # m round the body, below which poses are told apart three times as finely
HASTE = 1.15  # the weight of the distance to go; the route is at most this much dearer than the best
TURNING_COST, WEAVING_COST, SQUEEZING_COST, ONCOMING_COST = 0.2, 0.15, 1.5, 2.0
FACING_TOLERANCE = math.radians(10)
ROOM_TO_HALT = 0.8  # m beyond the goal that must be free too
ON_TARGET = 0.4  # m

_STEERING = np.array([0.0, 0.12, -0.12, 0.5, -0.5, 1.0, -1.0])
_TABLE_SIZE = 4_194_301  # a prime
X, Y, YAW, STEER, COST, DRIVEN, AGAINST, STAGE, PARENT, CLOSED = range(10)  # the columns of a node


class Target(NamedTuple):
    point: complex
    yaw: float  # NaN for any
    reach: float  # how far the car's centre may miss it
    halts: bool


class Guide(NamedTuple):
    """For each target, the cost from each cell of a grid to it and on to the last."""

    metres: Floats  # by target, row and column
    origin: complex
    size: float


@njit(cache=True)
def search(
    ground: Ground,
    body: Body,
    tightest: float,
    starts: Floats,
    first_margin: float,
    targets: tuple[Target, Target],
    guide: Guide,
    most_nodes: int,
) -> tuple[Floats, int, bool, bool]:
    """From any of `starts` (rows of the centre's x and y, yaw and cost) by as many targets as the guide has.

    Returns the nodes, the one at the end or else the nearest, whether it is the end, and whether all were tried.
    """
    step = min(max(TURN_A_STEP / tightest, SHORTEST_STEP), LONGEST_STEP)
    checks, rear, stages = int(step / CHECKED_EVERY) + 1, body.wheelbase / 2, len(guide.metres)
    nodes, count = np.empty((most_nodes + len(starts), 10)), len(starts)
    keys, slots = np.zeros(_TABLE_SIZE, np.int64), np.empty(_TABLE_SIZE, np.int32)
    heap_costs, heap_nodes, size = np.empty(4 * len(nodes)), np.empty(4 * len(nodes), np.int64), 0
    for i in range(count):
        start = complex(starts[i, 0], starts[i, 1])
        _write(nodes[i], start, starts[i, 2], 0.0, starts[i, 3], 0.0, 0.0, 0, -1)
        size = push(heap_costs, heap_nodes, size, starts[i, 3] + HASTE * _to_go(guide, 0, start), i)
    nearest = 0
    least = math.inf
    while size and count < len(nodes) - 10 and size < len(heap_costs) - 10:
        parent = pop(heap_costs, heap_nodes, size)
        size -= 1
        node = nodes[parent]
        stage, centre, facing = int(node[STAGE]), complex(node[X], node[Y]), cmath.exp(1j * node[YAW])
        if stage == stages:
            return nodes, parent, True, False
        if node[CLOSED]:
            continue
        node[CLOSED] = 1.0
        left = _to_go(guide, stage, centre) + 1e9 * (stages - stage)
        if left < least or least == math.inf:
            nearest = parent
            least = left
        miss = miss_of(ground, body, targets[stage], centre, facing)
        if node[DRIVEN] > 0 and miss < math.inf:
            cost = node[COST] + MISS_COST * miss
            _write(nodes[count], centre, node[YAW], node[STEER], cost, node[DRIVEN], node[AGAINST], stage + 1, parent)
            size = push(heap_costs, heap_nodes, size, cost + HASTE * _to_go(guide, stage + 1, centre), count)
            count += 1
        margin = first_margin if node[DRIVEN] < 2 * body.length else MARGIN
        for steer in _STEERING:
            half_turn = cmath.exp(0.5j * steer * tightest * step / checks)
            there, heading, room = centre, facing, AMPLE
            for _ in range(checks):
                there += heading * (half_turn * step / checks + rear * (half_turn * half_turn - 1))
                heading *= half_turn * half_turn
                room = min(room, room_round(ground, body, there, heading))
            if room < margin:
                continue
            against, to_go = gone_against(ground, centre, there, node[AGAINST]), _to_go(guide, stage, there)
            if against + to_go == math.inf:
                continue
            rate = cost_beside(room_at(ground, there), body.width) + SQUEEZING_COST * (1 - room / AMPLE) ** 2
            for side in (-0.5j, 0.5j):
                rate += ONCOMING_COST * (flow_along(ground, there + heading * side * body.width, heading) < OPPOSED)
            cost = node[COST] + step * (rate + TURNING_COST * steer**2) + WEAVING_COST * abs(steer - node[STEER])
            yaw = node[YAW] + steer * tightest * step
            key = _key(there, yaw, stage, 0.7 * step, room < TIGHT)
            slot = key % _TABLE_SIZE
            while keys[slot] and keys[slot] != key:
                slot = (slot + 7919) % _TABLE_SIZE
            if not keys[slot]:
                keys[slot], slots[slot] = key, count
                count += 1
            elif nodes[slots[slot], CLOSED] or nodes[slots[slot], COST] <= cost:
                continue
            _write(nodes[slots[slot]], there, yaw, steer, cost, node[DRIVEN] + step, against, stage, parent)
            size = push(heap_costs, heap_nodes, size, cost + HASTE * to_go, np.int64(slots[slot]))
    return nodes, nearest, False, size == 0


def chain_to(nodes: Floats, last: int) -> tuple[Points, Floats, Ints]:
    """The centre, the yaw and the count of targets reached, at each step from the start to a node."""
    chain = [last]
    while nodes[chain[-1], PARENT] >= 0:
        chain.append(int(nodes[chain[-1], PARENT]))
    rows = nodes[chain[::-1]]
    rows = rows[np.diff(rows[:, DRIVEN], append=math.inf) > 0]
    return rows[:, X] + 1j * rows[:, Y], rows[:, YAW], rows[:, STAGE].astype(np.int64)


@njit(cache=True)
def _write(
    node: Floats, at: complex, yaw: float, steer: float, cost: float, driven: float, against: float, stage: int, up: int
) -> None:
    node[X], node[Y], node[YAW], node[STEER], node[COST] = at.real, at.imag, yaw, steer, cost
    node[DRIVEN], node[AGAINST], node[STAGE], node[PARENT], node[CLOSED] = driven, against, stage, up, 0.0


@njit(cache=True)
def _to_go(guide: Guide, stage: int, centre: complex) -> float:
    if stage == len(guide.metres):
        return 0.0
    place = (centre - guide.origin) / guide.size
    return guide.metres[stage, int(place.imag), int(place.real)]


@njit(cache=True)
def _key(centre: complex, yaw: float, stage: int, cell: float, tight: bool) -> int:
    fineness = 3 if tight else 1
    heading = int(yaw % math.tau / math.tau * HEADINGS * fineness + 0.5) % (HEADINGS * fineness)
    place = int(centre.real * fineness / cell) * 100_003 + int(centre.imag * fineness / cell)
    return ((place * 3 * HEADINGS + heading) * 2 + stage) * 2 + tight + 1


@njit(cache=True)
def miss_of(ground: Ground, body: Body, target: Target, centre: complex, facing: complex) -> float:
    """By how much a car here misses the target; infinite if this does not count as being there."""
    way = target.point - centre
    distance = abs(way)
    if distance > target.reach or (way / facing).real < -ON_TARGET:
        return math.inf
    if (facing * cmath.exp(-1j * target.yaw)).real < math.cos(FACING_TOLERANCE):
        return math.inf
    if target.halts and room_round(ground, body, centre + ROOM_TO_HALT * facing, facing) < MARGIN:
        return math.inf
    for probe in range(int(distance / PROBE_STEP)):
        if room_at(ground, centre + way * (probe * PROBE_STEP / distance)) <= 0:
            return math.inf
    return max(distance - ON_TARGET, 0.0)
