"""The lanes that a trace follows, end to end, as one line to measure along."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats, Points
from routes.lanes import Lane, LanePosition
from routes.road_map import RoadMap


class Piece(NamedTuple):
    lane: Lane
    first: float  # stations
    last: float


class Survey(NamedTuple):
    """What lies at each of some places along a course."""

    points: Points
    directions: Points  # of length 1
    curvature: Floats
    speed_limit: Floats
    to_halt_line: Floats  # m to the next stop line or junction


class Course:
    """At a change of lane it steps sideways. Beyond its ends it goes straight on."""

    def __init__(self, road_map: RoadMap, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.starts = np.cumsum([0.0, *(last - first for _, first, last in pieces)])
        self.length = float(self.starts[-1])
        self._halt_lines = np.array([*sorted(self._find_halt_lines(road_map)), np.inf])

    def position(self, along: float) -> LanePosition:
        number = int(np.searchsorted(self.starts[1:-1], along, side="right"))
        lane, first, last = self.pieces[number]
        return LanePosition(lane.index, float(min(max(first + along - self.starts[number], first), last)))

    def offsets(self, along: Floats, points: Points) -> Floats:
        """How far to the left of its place each point lies. `along` never falls."""
        survey = self.survey(along)
        return ((points - survey.points) / survey.directions).imag

    def survey(self, along: Floats) -> Survey:
        """`along` never falls."""
        numbers, parts = np.searchsorted(self.starts[1:-1], along, side="right"), []
        for number in np.unique(numbers):
            lane, first, _ = self.pieces[number]
            path, stations = lane.path, first + along[numbers == number] - self.starts[number]
            i = np.clip(np.rint(stations / path.spacing), 0, len(path.s) - 1).astype(int)
            directions = np.exp(1j * path.heading[i])
            points = path.x[i] + 1j * path.y[i] + (stations - path.s[i]) * directions
            parts.append((points, directions, path.curvature[i], path.speed_limit[i]))
        points, directions, curvature, limits = map(np.concatenate, zip(*parts, strict=True))
        next_lines = self._halt_lines[np.searchsorted(self._halt_lines, along)]
        return Survey(points, directions, curvature, limits, next_lines - along)

    def _find_halt_lines(self, road_map: RoadMap) -> Iterator[float]:
        for start, (lane, first, last) in zip(self.starts, self.pieces, strict=False):
            for line in road_map.stop_lines_on(lane.index):
                if first <= line.station <= last:
                    yield start + line.station - first
        for start, (before, after) in zip(self.starts[1:], pairwise(self.pieces), strict=False):
            if after.lane.junction and not before.lane.junction and not road_map.stop_lines_on(before.lane.index):
                yield start
