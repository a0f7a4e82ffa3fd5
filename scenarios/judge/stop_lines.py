"""Finds the stop lines that the car's front is about to cross, or has just crossed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from routes.geometry import Pose
from routes.lanes import SignalKind
from routes.road_map import RoadMap
from scenarios.judge.moment import SAME_LEVEL
from worlds.world import Truth

CELL = 16.0  # m; a line is listed in its own cell and the eight around it
OVER_THE_LINE = 0.25  # m, about the width of the paint
ALONG_THE_LANE = math.cos(math.radians(60))


class Line(NamedTuple):
    signal: str
    pose: Pose
    z: float
    half_width: float


class Approach(NamedTuple):
    line: Line
    distance: float  # from the front bumper; negative beyond the line
    distance_before: float  # a step ago


class StopLineWatch:
    def __init__(self, road_map: RoadMap, kind: SignalKind, car_length: float) -> None:
        self._cells: dict[tuple[int, int], list[Line]] = defaultdict(list)
        self._overhang = car_length / 2
        self._front: Pose | None = None
        for stop_line in road_map.stop_lines:
            if stop_line.kind == kind:
                path = road_map.lanes[stop_line.lane].path
                sample, pose = path.index(stop_line.station), path.pose_at(stop_line.station)
                line = Line(stop_line.signal, pose, path.z.item(sample), path.width.item(sample) / 2)
                for east, north in product((-1, 0, 1), repeat=2):
                    self._cells[int(pose.x // CELL) + east, int(pose.y // CELL) + north].append(line)

    @property
    def has_lines(self) -> bool:
        return bool(self._cells)

    def approaches(self, truth: Truth) -> Iterator[Approach]:
        """Call it once a step."""
        lines = self._cells.get((int(truth.pose.x // CELL), int(truth.pose.y // CELL)))
        before, self._front = self._front, truth.pose.moved(self._overhang) if lines else None
        if not lines or not before or not self._front:
            return
        for line in lines:
            if math.cos(line.pose.yaw - truth.pose.yaw) < ALONG_THE_LANE or abs(line.z - truth.z) > SAME_LEVEL:
                continue
            past, aside = line.pose.to_local(self._front.x, self._front.y)
            if abs(aside) <= line.half_width + max(-past, 0.0) / 2:  # the lane may bend on the way to the line
                yield Approach(line, -past, -line.pose.to_local(before.x, before.y)[0])
