"""Where the ways through a junction meet, and who gives way."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from routes.geometry import LEFT, Bools, wrap_angle
from routes.lane_table import SAME_LEVEL
from routes.lanes import Lane, StopLine
from routes.path import Path

BODY_LENGTH, BODY_WIDTH = 4.8, 2.1  # m; a large car with a little to spare
LEAST_TURN = math.radians(35)
ONCOMING = math.radians(135)
SIDE_BY_SIDE = math.radians(10)
SIGN_REACH = 25.0  # m before a junction within which a sign applies to it
MEETING_REACH = 150.0  # m from their common end within which lanes outside a junction are compared
_SIGN_RANK = {"light": 0, "yield": 1, "stop": 2}

ConflictKind = Literal["cross", "merge", "split"]


class Conflict(NamedTuple):
    """Cars with their centres between `enter` and `leave` on the two lanes could touch."""

    other: int
    kind: ConflictKind
    enter: float
    leave: float
    other_enter: float
    other_leave: float
    gives_way: bool  # this lane yields to the other when both may go


def way_through(lanes: Sequence[Lane], lane: Lane) -> list[Lane]:
    """The lanes from one side of the junction to the other, of which this is one."""
    way = [lane]
    for forward in (False, True):
        while lane.junction:
            links = way[-1].successors if forward else way[0].predecessors
            more = next((lanes[i] for i in links if lanes[i].junction == lane.junction and lanes[i] not in way), None)
            if more is None:
                break
            way.insert(len(way) if forward else 0, more)
    return way


def set_turns(lanes: Sequence[Lane]) -> None:
    for lane in lanes:
        if lane.junction and lane.drivable:
            angle = sum(part.path.heading[-1] - part.path.heading[0] for part in way_through(lanes, lane))
            lane.turn = "straight" if abs(angle) < LEAST_TURN else "left" if angle > 0 else "right"


class ConflictFinder:
    """Works each pair of lanes out once, when it is first asked for."""

    def __init__(
        self, lanes: Sequence[Lane], stop_lines: Mapping[int, list[StopLine]], priorities: frozenset[tuple[str, str]]
    ) -> None:
        self._lanes, self._stop_lines, self._priorities = lanes, stop_lines, priorities
        self._by_junction: dict[str | None, list[int]] = defaultdict(list)
        for lane in lanes:
            if lane.junction and lane.drivable:
                self._by_junction[lane.junction].append(lane.index)
        self._by_lane: dict[int, tuple[Conflict, ...]] = {}
        self._by_pair: dict[tuple[int, int], Conflict | None] = {}

    def conflicts(self, index: int) -> tuple[Conflict, ...]:
        if index not in self._by_lane:
            lane = self._lanes[index]
            others = set(self._by_junction[lane.junction])
            others.update(other for after in lane.successors for other in self._lanes[after].predecessors)
            others.update(other for before in lane.predecessors for other in self._lanes[before].successors)
            found = (self._between(index, other) for other in sorted(others - {index}) if lane.drivable)
            self._by_lane[index] = tuple(sorted(filter(None, found), key=lambda conflict: conflict.enter))
        return self._by_lane[index]

    def gives_way(self, index: int, other: int) -> bool:
        """By the signs, the map's priorities and the rules of the road, whether or not the lanes meet."""
        return self._gives_way(*(way_through(self._lanes, self._lanes[each]) for each in (index, other)))

    def _between(self, index: int, other: int) -> Conflict | None:
        pair = min(index, other), max(index, other)
        if pair not in self._by_pair:
            self._by_pair[pair] = self._work_out(self._lanes[pair[0]], self._lanes[pair[1]])
        found = self._by_pair[pair]
        if found is None or index < other:
            return found
        return Conflict(
            other, found.kind, found.other_enter, found.other_leave, found.enter, found.leave, not found.gives_way
        )

    def _work_out(self, lane: Lane, other: Lane) -> Conflict | None:
        way, other_way = way_through(self._lanes, lane), way_through(self._lanes, other)
        if other in way or lane in other_way:
            return None
        kind: ConflictKind = "cross"
        if way[0] is other_way[0] or set(way[0].predecessors) & set(other_way[0].predecessors):
            kind = "split"
        elif way[-1] is other_way[-1] or set(way[-1].successors) & set(other_way[-1].successors):
            kind = "merge"
        own, theirs = _compared(lane, kind), _compared(other, kind)
        touching = _bodies_touch(lane.path, own, other.path, theirs)
        if not touching.any():
            return None
        here, there = lane.path.s[own][touching.any(axis=1)], other.path.s[theirs][touching.any(axis=0)]
        stretches = float(here[0]), float(here[-1]), float(there[0]), float(there[-1])
        return Conflict(other.index, kind, *stretches, gives_way=self._gives_way(way, other_way))

    def _gives_way(self, way: list[Lane], other_way: list[Lane]) -> bool:
        first, other = way[0], other_way[0]
        angle = wrap_angle(other.path.heading[0] - first.path.heading[0])
        across = "right" if first.kerb_side == LEFT else "left"
        oncoming = abs(angle) > ONCOMING
        # Seen from this lane, which side the other comes from.
        aside = first.path.pose_at(0.0).to_local(other.path.x[0], other.path.y[0])[1]
        from_kerb_side = (aside if abs(angle) < SIDE_BY_SIDE else -angle) * first.kerb_side > 0
        # The first of these that tells the two apart decides; the greater gives way.
        reasons = (
            (self._sign_rank(first), self._sign_rank(other)),
            ((other.road, first.road) in self._priorities, (first.road, other.road) in self._priorities),
            (oncoming and first.turn == across, oncoming and other.turn == across),
            (first.turn != "straight", other.turn != "straight"),
            # Of two lanes that merge at a shallow angle, the one from the kerb side is the slip road.
            (from_kerb_side, not from_kerb_side) if abs(angle) > LEAST_TURN else (not from_kerb_side, from_kerb_side),
        )
        return next(bool(own > theirs) for own, theirs in reasons if own != theirs)

    def _sign_rank(self, first: Lane) -> int:
        """That of the last signal before the conflict, or 0 with none."""
        lane, passed, seen = first, 0.0, set()
        while passed < SIGN_REACH and lane.index not in seen:
            seen.add(lane.index)
            if lines := self._stop_lines.get(lane.index):
                return _SIGN_RANK[lines[-1].kind] if passed + lane.path.length - lines[-1].station < SIGN_REACH else 0
            passed += 0.0 if lane.junction else lane.path.length
            if not lane.predecessors or self._lanes[lane.predecessors[0]].junction:
                break
            lane = self._lanes[lane.predecessors[0]]
        return 0


def _compared(lane: Lane, kind: ConflictKind) -> slice:
    count = lane.path.index(MEETING_REACH * (4 if lane.junction else 1)) + 1
    return slice(-count, None) if kind == "merge" else slice(count)


def _bodies_touch(path: Path, own: slice, other: Path, theirs: slice) -> Bools:
    """For each pair of samples, whether bodies centred on them overlap (separating axis theorem)."""
    apart = other.points[theirs] - path.points[own, None]
    touching = np.abs(apart) < math.hypot(BODY_LENGTH, BODY_WIDTH)
    rows, columns = np.nonzero(touching)
    apart, heading, other_heading = apart[touching], path.heading[own][rows], other.heading[theirs][columns]
    along, across = np.abs(np.cos(heading - other_heading)), np.abs(np.sin(heading - other_heading))
    overlap = np.abs(path.z[own][rows] - other.z[theirs][columns]) < SAME_LEVEL
    for axis in (heading, other_heading):
        local = apart * np.exp(-1j * axis)
        overlap &= 2 * np.abs(local.real) < BODY_LENGTH * (1 + along) + BODY_WIDTH * across
        overlap &= 2 * np.abs(local.imag) < BODY_WIDTH * (1 + along) + BODY_LENGTH * across
    touching[rows, columns] = overlap
    return touching
