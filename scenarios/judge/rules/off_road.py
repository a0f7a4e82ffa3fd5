"""The car's centre stays on the road: its lanes, shoulders and bays, and any declared refuge; or on the picture."""

import math

import numpy as np

from routes.geometry import KMH, LEFT, RIGHT, Floats
from routes.lane_graph import width_beside
from routes.lanes import Lane
from scenarios.judge.case import Case
from scenarios.judge.moment import Moment
from scenarios.judge.placement import FAR_FROM_THE_ROAD, Placement
from scenarios.judge.rule import HAIR, Check, Rule
from scenarios.judge.surroundings import distance_outside
from worlds.world import Truth

PAVED = frozenset({"shoulder", "stop", "parking", "biking", "restricted", "bidirectional", "bus", "taxi", "HOV"})
BETWEEN_LANES = 0.3  # m; maps leave slivers where lanes meet
BETWEEN_JUNCTION_LANES = 1.5  # m; a junction is paved all over, but a map gives only the ways through it
AROUND_A_REFUGE = 1.0  # m; the way into a declared refuge may lead over a kerb


class OffRoad(Rule):
    name, unit = "off_road", "m"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._edges: dict[int, tuple[Floats, Floats]] = {}

    def each_step(self, moment: Moment) -> Check:
        truth, site = moment.truth, self.case.road_map.site
        x, y, _ = truth.pose
        # All of a picture is paved, and to touch its black is a collision.
        inside = min(x, y, site.size[0] - x, site.size[1] - y) if site else self._inside_the_roads(truth)
        return Check(
            inside + self.limit,
            lambda: f"The car left the road at ({x:.1f}, {y:.1f}), at {truth.speed / KMH:.0f} km/h.",
        )

    def _inside_the_roads(self, truth: Truth) -> float:
        at = self.case.at
        inside = -FAR_FROM_THE_ROAD if at is None else self._inside_its_road(at, truth)
        if at and inside < 0:
            elsewhere = self._inside_anything(truth)
            return elsewhere if elsewhere >= 0 else min(max(inside, elsewhere), -HAIR)
        return inside

    def _inside_its_road(self, at: Placement, truth: Truth) -> float:
        """How far the centre is from the nearer edge of the paved lanes that lie side by side here."""
        lane, path = at.lane, at.lane.path
        if lane.index not in self._edges:
            self._edges[lane.index] = self._edge(lane, LEFT), self._edge(lane, RIGHT)
        (left, right), sample = self._edges[lane.index], path.index(at.station)
        offset = -at.offset if at.oncoming else at.offset
        inside = min(left.item(sample) - offset, right.item(sample) + offset)
        if 0 < at.station < path.length:
            return inside
        s, _ = path.project(truth.pose.x, truth.pose.y, at.station)
        beyond_its_end = max(-s, s - path.length) - _sliver(lane)
        return inside if beyond_its_end <= 0 else min(inside, -beyond_its_end)

    def _edge(self, lane: Lane, side: int) -> Floats:
        """From the lane's centre, at each sample."""
        paved, beside = lane.path.width / 2, lane
        while (index := beside.neighbour(side if beside.runs_with(lane) else -side)) is not None:
            beside = self.case.road_map.lanes[index]
            if not _is_paved(beside):
                break
            paved = paved + width_beside(lane, beside)
        return np.maximum(paved, lane.path.width / 2 + _sliver(lane))

    def _inside_anything(self, truth: Truth) -> float:
        road_map, (x, y, _), inside = self.case.road_map, truth.pose, -math.inf
        for index, station, offset in road_map.lanes_at(x, y, truth.z):
            if _is_paved(lane := road_map.lanes[index]):
                inside = max(inside, lane.path.width.item(lane.path.index(station)) / 2 - abs(offset), 0.0)
        # A lane is looked up by its centre line, which misses the corner of one that widens steeply.
        for refuge in self.case.mission.refuges if inside < 0 else ():
            inside = max(
                inside, (AROUND_A_REFUGE if refuge.declared else 0.0) - distance_outside(refuge, x, y, truth.z)
            )
        return inside


def _is_paved(lane: Lane) -> bool:
    return lane.drivable or lane.type in PAVED


def _sliver(lane: Lane) -> float:
    return BETWEEN_LANES if lane.junction is None else BETWEEN_JUNCTION_LANES
