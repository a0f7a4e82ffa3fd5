"""The drivable lanes as arrays. Conflicts are costly to find, so a lane gets them when it is first needed."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from routes.geometry import Ints
from routes.junctions import BODY_LENGTH
from routes.road_map import RoadMap
from scenarios.director.traffic.records import CONFLICT, LANE, LINE, NOBODY, SAMPLE, STOP_SIGN

BUMPER = BODY_LENGTH / 2 - 0.5  # m from a conflict's centre stations to bumpers, with some to spare
MIN_LANE_WIDTH = 2.3  # m; no vehicle appears on less


class Network:
    def __init__(self, road_map: RoadMap, light_index: Mapping[str, int]) -> None:
        self.road_map = road_map
        drivable = [lane for lane in road_map.lanes if lane.drivable]
        indices = [lane.index for lane in drivable]
        counts = np.array([len(lane.path.s) for lane in drivable])

        self.samples = np.zeros(counts.sum(), SAMPLE)
        for field, source in ("x", "x"), ("y", "y"), ("z", "z"), ("heading", "heading"), ("limit", "speed_limit"):
            self.samples[field] = np.concatenate([getattr(lane.path, source) for lane in drivable])
        self.samples["curvature"] = np.concatenate([lane.path.curvature for lane in drivable])
        self.samples["cos"], self.samples["sin"] = np.cos(self.samples["heading"]), np.sin(self.samples["heading"])
        self.lane_of_sample: Ints = np.repeat(indices, counts)

        self.lanes = np.zeros(len(road_map.lanes), LANE)
        self.lanes["gate"], self.lanes["first_claim"] = math.inf, NOBODY
        self.lanes["length"][indices] = [lane.path.length for lane in drivable]
        self.lanes["spacing"][indices] = [lane.path.spacing for lane in drivable]
        self.lanes["in_junction"][indices] = [lane.junction is not None for lane in drivable]
        self.lanes["first_sample"][indices] = counts.cumsum() - counts
        self.lanes["last_sample"][indices] = counts.cumsum() - 1

        lines = sorted(
            (line.lane, line.station, light_index.get(line.signal, STOP_SIGN))
            for line in road_map.stop_lines
            if line.kind == "stop" or line.signal in light_index
        )
        self.lines = np.array([line[1:] for line in lines], LINE)
        for field, after in ("first_line", 0), ("end_line", 1):
            self.lanes[field] = np.searchsorted([line[0] for line in lines], np.arange(len(self.lanes)) + after)

        self.conflicts = np.zeros(256, CONFLICT)
        self._conflict_count = 0
        self._prepared: set[int] = set()

    def prepare(self, index: int) -> None:
        """Fills in a lane's conflicts and its gate."""
        if index in self._prepared:
            return
        self._prepared.add(index)
        found = [conflict for conflict in self.road_map.conflicts(index) if conflict.kind != "split"]
        first, end = self._conflict_count, self._conflict_count + len(found)
        if end > len(self.conflicts):
            self.conflicts = np.resize(self.conflicts, 2 * end)
        self.conflicts[first:end] = [
            (c.leave - BUMPER, c.other_enter + BUMPER, c.other_leave - BUMPER, c.other, c.gives_way) for c in found
        ]
        self._conflict_count = end
        lane = self.lanes[index]
        lane["first_conflict"], lane["end_conflict"] = first, end
        if lane["in_junction"]:
            lane["gate"], lane["gate_end"] = 0.0, lane["length"]
        elif found:
            lane["gate"], lane["gate_end"] = min(c.enter for c in found), max(c.leave for c in found)

    def choices(self, index: int) -> list[int]:
        """The lanes that traffic takes after this one: those that never come to a dead end, if there are any."""
        onward = self.road_map.graph.onward(index)
        return [lane for lane in onward if lane in self.road_map.graph.endless] or onward

    def sample_at(self, index: int, station: float) -> int:
        return int(self.lanes[index]["first_sample"]) + self.road_map.lanes[index].path.index(station)

    @cached_property
    def places_to_appear(self) -> Ints:
        """Every eighth sample that is outside junctions and on a lane of full width."""
        widths = np.concatenate([lane.path.width for lane in self.road_map.lanes if lane.drivable])
        fit = (widths >= MIN_LANE_WIDTH) & ~self.lanes["in_junction"][self.lane_of_sample]
        return np.flatnonzero(fit)[::8]
