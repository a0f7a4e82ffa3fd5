"""The lanes under the body that the car is crossing, entering or driving against."""

import math
from typing import NamedTuple

from controllers.vehicle import Vehicle
from routes.lanes import Lane
from routes.road_map import RoadMap
from scenarios.judge.encounter import Passage
from scenarios.judge.placement import Placement
from scenarios.judge.right_of_way import entries_to
from worlds.world import Truth

RIDDEN_ON = frozenset({"biking", "shoulder", "stop", "parking"})
LOOK_EVERY = 0.1  # s, in a junction or once over a line


class Foreign(NamedTuple):
    lane: Lane
    station: float  # abreast of the car's centre
    passage: Passage | None  # for a lane of a junction


class ForeignLanes:
    def __init__(self, road_map: RoadMap, vehicle: Vehicle) -> None:
        self.lanes: list[Foreign] = []
        self.has_grown = False  # in this step
        self.is_oncoming = False
        self._road_map, self._vehicle = road_map, vehicle
        self._own: set[int] = set()  # those that it was last wholly in, and that it has driven on to from them
        self._passage: Passage | None = None
        self._last_outside: int | None = None  # the last lane outside a junction
        self._next_look = -math.inf

    def update(self, truth: Truth, at: Placement | None) -> None:
        self.has_grown = False
        if at is None:
            self.lanes = []
        elif self._is_wholly_in(at):
            self._settle_in(at.lane)
        elif truth.t >= self._next_look:
            self._look(truth, at)

    def _is_wholly_in(self, at: Placement) -> bool:
        if not at.marked or at.oncoming or at.over_left > 0 or at.over_right > 0:
            return False
        lanes, half = self._road_map.lanes, self._vehicle.length / 2
        reached = (at.lane.predecessors if at.station < half else []) + (
            at.lane.successors if at.station > at.lane.path.length - half else []
        )
        return not reached or all(lanes[index].junction is None for index in reached)

    def _settle_in(self, lane: Lane) -> None:
        if self._passage:
            self._passage.is_over, self._passage = True, None
        if self.lanes or lane.index != self._last_outside:
            self.lanes, self.is_oncoming, self._own, self._last_outside = [], False, {lane.index}, lane.index

    def _look(self, truth: Truth, at: Placement) -> None:
        road_map, pose, known = self._road_map, truth.pose, {each.lane.index for each in self.lanes}
        under = self._lanes_under(truth)
        if self._next_look == -math.inf and not self._own:
            self._own = set(under)  # it made no move to get here
        self._follow_passage(truth, at, [road_map.lanes[index] for index in under])
        self.lanes, self.is_oncoming, own = [], False, set()
        for index, near in under.items():
            lane = road_map.lanes[index]
            station, _ = lane.path.project(pose.x, pose.y, near)
            against = math.cos(pose.yaw - lane.path.heading[lane.path.index(near)]) < 0
            if not against and self._follows_on(lane):
                own.add(index)
            elif lane.drivable or lane.type in RIDDEN_ON:
                self.lanes.append(Foreign(lane, station, self._passage if lane.junction else None))
                self.is_oncoming |= against and lane.junction is None
        self._own = own
        self._next_look = truth.t + (LOOK_EVERY * 0.9 if self._passage or self.lanes else 0.0)
        self.has_grown = any(each.lane.index not in known for each in self.lanes)

    def _follows_on(self, lane: Lane) -> bool:
        return lane.index in self._own or not self._own.isdisjoint((*lane.predecessors, *self._skipped_before(lane)))

    def _skipped_before(self, lane: Lane) -> list[int]:
        """A very short lane may pass under the body unnoticed."""
        befores = (self._road_map.lanes[index] for index in lane.predecessors)
        return [index for each in befores if each.path.length < self._vehicle.length for index in each.predecessors]

    def _follow_passage(self, truth: Truth, at: Placement, under: list[Lane]) -> None:
        passage, inside = self._passage, [lane for lane in under if lane.junction and lane.drivable]
        if passage and not any(passage.lane is None or lane.junction == passage.lane.junction for lane in inside):
            passage.is_over, passage = True, None
        if at.lane.junction is None and not at.oncoming:
            self._last_outside = at.lane.index
        if inside:
            passage = passage or Passage(self._last_outside, dict(truth.lights))
            if at.lane.junction or passage.lane is None:
                passage.lane = min(inside, key=lambda lane: self._misfit(lane, truth, passage.entry))
        self._passage = passage

    def _misfit(self, lane: Lane, truth: Truth, entry: int | None) -> tuple[bool, float]:
        """Lanes from where the car came fit best, and among them the nearest in place and direction."""
        station, offset = lane.path.project(truth.pose.x, truth.pose.y)
        turned = abs(math.remainder(truth.pose.yaw - lane.path.heading[lane.path.index(station)], math.tau))
        return entry not in entries_to(self._road_map, lane), abs(offset) + turned * self._vehicle.length

    def _lanes_under(self, truth: Truth) -> dict[int, float]:
        """Each with a station that lies under the body."""
        ahead, left = self._vehicle.length / 2, self._vehicle.width / 2
        under = {}
        for along, across in ((ahead, left), (ahead, -left), (-ahead, left), (-ahead, -left)):
            x, y, _ = truth.pose.moved(along, across)
            for lane, station, _ in self._road_map.lanes_at(x, y, truth.z):
                under[lane] = station
        return under
