"""Lanes joined end to end into a line, and what lies on it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Box, Floats, Pose, wrap_angle
from routes.lanes import Lane, StopLine
from routes.path import pose_on, project_on
from routes.road_map import RoadMap
from scenarios.judge.bodies import box_of, corner
from scenarios.judge.moment import SAME_LEVEL
from sensors.road_users import LENGTH, WIDTH, YAW, X, Y, Z

REACH = 200.0  # m up and down the road
SPACING = 1.0  # m between a way's samples
FORK_LOOK = 20.0  # m into each branch, at which the branches are told apart
KEPT_WAYS = 500


class Way(NamedTuple):
    """Beyond its last lane it goes straight on."""

    line: Floats  # x, y, z and heading, a row each
    lanes: tuple[Lane, ...] = ()
    starts: tuple[float, ...] = ()  # the station at which each lane begins

    def place(self, x: float, y: float, near: float, reach: float) -> tuple[float, float]:
        """The station and offset of a point."""
        return place_on(self.line, float(x), float(y), near - reach, near + reach)

    def pose_at(self, station: float, offset: float = 0.0) -> Pose:
        return Pose(*pose_on(self.line[0], self.line[1], self.line[3], SPACING, float(station), float(offset)))

    def stop_lines(self, road_map: RoadMap, first: float, last: float) -> Iterator[StopLine]:
        for lane, start in zip(self.lanes, self.starts, strict=True):
            yield from (line for line in road_map.stop_lines_on(lane.index) if first <= start + line.station <= last)

    def meets_a_junction(self, first: float, last: float) -> bool:
        return any(
            (lane.junction is not None or len(lane.predecessors) > 1) and start <= last and start + length >= first
            for lane, start in zip(self.lanes, self.starts, strict=True)
            for length in [lane.path.length if lane.junction else 0.0]
        )


class Ways:
    def __init__(self, road_map: RoadMap) -> None:
        self._lanes = road_map.lanes
        self._made: dict[tuple[tuple[int, ...], int], Way] = {}

    def through(self, lanes: tuple[int, ...], side: int = 0) -> Way:
        """Along these lanes and on. At a fork it takes the branch most to `side`, or with 0 the straightest."""
        if (lanes, side) not in self._made:
            if len(self._made) >= KEPT_WAYS:
                self._made.clear()
            chain, beyond = [self._lanes[index] for index in lanes], 0.0
            while beyond < REACH and (after := self._next(chain[-1], side)):
                chain.append(after)
                beyond += max(after.path.length, 0.1)
            self._made[lanes, side] = _joined(chain)
        return self._made[lanes, side]

    def leading_to(self, lane: Lane, station: float) -> Iterator[tuple[tuple[int, ...], float]]:
        """Each chain of lanes that ends in this one, with how far before `station` it starts. Shortest first."""
        pending: list[tuple[tuple[int, ...], float]] = [((lane.index,), station)]
        seen = {lane.index}
        for chain, start_behind in pending:
            yield chain, start_behind
            for index in self._lanes[chain[0]].predecessors if start_behind < REACH else ():
                if index not in seen:
                    seen.add(index)
                    pending.append(((index, *chain), start_behind + self._lanes[index].path.length))

    def _next(self, lane: Lane, side: int) -> Lane | None:
        def turn(branch: Lane) -> float:
            turned = wrap_angle(branch.path.pose_at(min(FORK_LOOK, branch.path.length)).yaw - lane.path.heading[-1])
            return -side * turned if side else abs(turned)

        branches = [self._lanes[index] for index in lane.successors]
        return branches[0] if len(branches) == 1 else min(branches, key=turn, default=None)


def straight_on(pose: Pose, z: float) -> Way:
    """For a car that follows no lane."""
    end = pose.moved(SPACING)
    return Way(np.array([[pose.x, end.x], [pose.y, end.y], [z, z], [pose.yaw, pose.yaw]]))


def _joined(lanes: Sequence[Lane]) -> Way:
    paths = [lane.path for lane in lanes]
    starts = np.cumsum([0.0, *(path.length for path in paths)])
    s = np.concatenate([start + path.s for start, path in zip(starts, paths, strict=False)])
    x, y, z, heading = (np.concatenate([getattr(path, name) for path in paths]) for name in ("x", "y", "z", "heading"))
    even = np.arange(0.0, max(starts[-1], 2 * SPACING), SPACING)
    line = np.array([np.interp(even, s, values) for values in (x, y, z, np.unwrap(heading))])
    return Way(line, tuple(lanes), tuple(starts[:-1].tolist()))


@njit(cache=True)
def _sample(line: Floats, station: float) -> int:
    return int(min(max(station / SPACING, 0.0), line.shape[1] - 1.0))


@njit(cache=True)
def place_on(line: Floats, x: float, y: float, first: float, last: float) -> tuple[float, float]:
    return project_on(line[0], line[1], line[3], SPACING, _sample(line, first), _sample(line, last), x, y)


@njit(cache=True)
def stretch_taken(line: Floats, box: Box, near: float, low: float, high: float) -> tuple[float, float]:
    """The first and last station of the part of a body that lies between two offsets; infinite where none does."""
    first, last, reach = math.inf, -math.inf, box[3] + box[4]
    x, y = corner(box, 3)
    s, offset = place_on(line, x, y, near - reach, near + reach)
    for number in range(4):
        x, y = corner(box, number)
        next_s, next_offset = place_on(line, x, y, near - reach, near + reach)
        if min(offset, next_offset) <= high and max(offset, next_offset) >= low:
            for end_s, end_offset in ((s, offset), (next_s, next_offset)):
                cut = min(max(end_offset, low), high) - end_offset
                at = end_s + cut * (next_s - s) / (next_offset - offset) if cut else end_s
                first, last = min(first, at), max(last, at)
        s, offset = next_s, next_offset
    return first, last


@njit(cache=True)
def first_on(
    line: Floats, station: float, offset: float, drift: float, half_width: float, users: Floats
) -> tuple[int, float, float]:
    """The first road user beyond `station`: its row or -1, its nearest station, and the cosine of its heading.

    It must be within `half_width` of the offset, both now and after drifting sideways by `drift` a metre.
    """
    row, nearest, along = -1, station + REACH, 1.0
    x, y, _ = pose_on(line[0], line[1], line[3], SPACING, station, 0.0)
    for index in range(len(users)):
        user = users[index]
        distance, size = math.hypot(user[X] - x, user[Y] - y), user[LENGTH] + user[WIDTH]
        if station + distance - size - abs(offset) > nearest:
            continue
        s, aside = place_on(line, user[X], user[Y], station + distance / 2 - size, station + 3 * distance + size)
        sample = _sample(line, s)
        if s <= station or abs(aside - offset) > half_width + size or abs(user[Z] - line[2, sample]) > SAME_LEVEL:
            continue
        then = offset + drift * (s - station)
        low, high = max(offset, then) - half_width, min(offset, then) + half_width
        first, _ = stretch_taken(line, box_of(user), s, offset - half_width, offset + half_width)
        across = (user[WIDTH] * abs(math.cos(user[YAW] - line[3, sample]))) / 2
        across += user[LENGTH] * abs(math.sin(user[YAW] - line[3, sample])) / 2
        if first < nearest and aside + across >= low and aside - across <= high:
            row, nearest, along = index, first, math.cos(user[YAW] - line[3, sample])
    return row, nearest, along
