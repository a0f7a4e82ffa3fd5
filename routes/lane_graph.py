"""Where a car can go: the lanes that follow each other, and the stretches on which it may change lane."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routes.geometry import LEFT, Bools, Floats
from routes.lanes import Lane

NARROWEST_LANE = 2.0  # m; a car cannot be routed through less
BEND_LENGTH = 3.0  # m over which a bend's radius is measured
EPSILON = 1e-6  # m


class Span(NamedTuple):
    lane: int
    first: float
    last: float


class Change(NamedTuple):
    """A lane change: the stretch that it takes of the lanes left, and of those entered."""

    side: int
    leaves: tuple[Span, ...]
    enters: tuple[Span, ...]


def runs_of(mask: Bools) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [(first, after - 1) for first, after in zip(edges[::2], edges[1::2], strict=True)]


class LaneGraph:
    def __init__(
        self, lanes: Sequence[Lane], turning_radius: float, accepts: Callable[[Lane], Bools] | None = None
    ) -> None:
        self.lanes = lanes
        self._turning_radius = turning_radius
        self._accepts = accepts
        self._passable: dict[int, list[tuple[float, float]]] = {}
        self._windows: dict[tuple[int, int], list[tuple[float, float]]] = {}
        self._onward: dict[int, list[int]] = {}

    def passable(self, index: int) -> list[tuple[float, float]]:
        """The stretches of a lane that are wide enough, and not too tight, for a car."""
        if index not in self._passable:
            self._passable[index] = self._stretches(index, self._fits(self.lanes[index]))
        return self._passable[index]

    def end_of(self, index: int, station: float) -> float:
        """How far a car at `station` can go on this lane."""
        return next((last for _, last in self.passable(index) if last >= station - EPSILON), station)

    def onward(self, index: int, station: float = math.inf) -> list[int]:
        """The lanes that a car can drive on to from `station`, by default from the lane's end."""
        lane = self.lanes[index]
        if self.end_of(index, min(station, lane.path.length)) < lane.path.length - EPSILON:
            return []
        if index not in self._onward:
            self._onward[index] = [i for i in lane.successors if self.passable(i) and self.passable(i)[0][0] == 0]
        return self._onward[index]

    def beside(self, index: int, side: int) -> int | None:
        """The adjoining drivable lane that goes the same way."""
        lane = self.lanes[index]
        other = lane.neighbour(side)
        return other if other is not None and self.lanes[other].drivable and lane.runs_with(self.lanes[other]) else None

    def windows(self, index: int, side: int) -> list[tuple[float, float]]:
        """The stretches of a lane from which a car may move to the next lane on that side."""
        if (index, side) not in self._windows:
            lane, other = self.lanes[index], self.beside(index, side)
            allowed = np.zeros(len(lane.road_s), dtype=bool)
            if other is not None and lane.junction is None:
                wide = width_beside(lane, self.lanes[other]) >= NARROWEST_LANE
                allowed = wide & (lane.may_cross_left if side == LEFT else lane.may_cross_right)
            self._windows[index, side] = self._stretches(index, allowed)
        return self._windows[index, side]

    def window_end(self, index: int, station: float, side: int) -> float | None:
        """Where the window that is open at `station` closes, or the lane becomes impassable."""
        ends = (last for first, last in self.windows(index, side) if first - EPSILON <= station <= last + EPSILON)
        return next((min(last, self.end_of(index, station)) for last in ends), None)

    def changes(self, index: int, station: float, side: int, length: float) -> Iterator[Change]:
        """The earliest change of this length in each window that opens on this lane at or after `station`."""
        for first, last in self.windows(index, side):
            if last >= station and first <= self.end_of(index, station):
                yield from self._complete(index, max(first, station), side, length)

    def _complete(self, index: int, station: float, side: int, length: float) -> Iterator[Change]:
        """A change goes on over the following lanes for as long as they stay side by side."""
        pending = [(Change(side, (), ()), index, station, length)]
        entered = {index}
        while pending:
            change, index, station, length = pending.pop()
            end, other = self.window_end(index, station, side), self.beside(index, side)
            if end is None or other is None or (change.enters and other not in self.onward(change.enters[-1].lane)):
                continue
            lane, target, last = self.lanes[index], self.lanes[other], min(end, station + length)
            abreast = Span(other, target.station_beside(lane, station), target.station_beside(lane, last))
            change = Change(side, (*change.leaves, Span(index, station, last)), (*change.enters, abreast))
            if station + length <= end + EPSILON:
                yield change
            elif end >= lane.path.length - EPSILON:
                onward = [after for after in self.onward(index) if after not in entered]
                entered.update(onward)
                pending += [(change, after, 0.0, length - (end - station)) for after in onward]

    @cached_property
    def endless(self) -> frozenset[int]:
        """The lanes from whose start a car can drive for ever without a lane change."""
        onward = {lane.index: self.onward(lane.index, 0.0) for lane in self.lanes if lane.drivable}
        ways_on = Counter({index: len(after) for index, after in onward.items()})
        dead = [index for index, count in ways_on.items() if count == 0]
        for index in dead:
            for before in self.lanes[index].predecessors:
                if index in onward[before]:
                    ways_on[before] -= 1
                    if ways_on[before] == 0:
                        dead.append(before)
        return frozenset(onward.keys() - dead)

    @cached_property
    def open_road(self) -> tuple[list[Span], Floats]:
        """The passable stretches outside junctions, and the running sum of their lengths."""
        lanes = (lane.index for lane in self.lanes if lane.drivable and lane.junction is None)
        spans = [Span(lane, first, last) for lane in lanes for first, last in self.passable(lane)]
        return spans, np.cumsum([span.last - span.first for span in spans])

    def _fits(self, lane: Lane) -> Bools:
        path = lane.path
        fits = (path.width >= NARROWEST_LANE) & lane.drivable
        if self._turning_radius:
            steps = min(math.ceil(BEND_LENGTH / path.spacing), len(path.s) - 1)
            turned = np.abs(path.heading[steps:] - path.heading[:-steps])
            fits[steps:] &= turned * self._turning_radius <= max(steps * path.spacing, BEND_LENGTH)
        return fits & self._accepts(lane) if self._accepts and fits.any() else fits

    def _stretches(self, index: int, mask: Bools) -> list[tuple[float, float]]:
        path = self.lanes[index].path
        if mask.all():
            return [(0.0, path.length)]
        return [(float(path.s[first]), float(path.s[last])) for first, last in runs_of(mask)] if mask.any() else []


def width_beside(lane: Lane, other: Lane) -> Floats:
    """The width of another lane of the section, abreast of each of this lane's samples."""
    order = 1 if other.runs_forward else -1
    return np.interp(lane.road_s, other.road_s[::order], other.path.width[::order])
