"""Which free refuge a car could really have used, knowing only what it had seen."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats
from routes.refuges import Refuge, length_needed
from scenarios.energy import range_at
from scenarios.faults.kinds import FAULT_KINDS
from scenarios.judge.case import Case
from scenarios.judge.failure import Failure
from scenarios.judge.pace import SLOWING, degraded_speed
from scenarios.judge.refuge_ways import Approach, WayTo, along_the_route, along_the_track, by_any_route
from scenarios.judge.surroundings import taken_stretches
from sensors.road_users import ID, no_road_users
from worlds.world import Truth

INDICATOR_TIME = 3.0  # s
MOVE_TIME, SHORTEST_MOVE = 5.0, 15.0  # s and m, to the next lane
USABLE_SHARE = 0.9  # of the budget: bends and the pull-over itself take the rest
BEYOND_REACH = 50.0  # m that are searched too, to tell by how much a refuge was missed
CLEARANCE = 1.0  # m from anything parked
LOOK_SPACING = 2.0  # m between the entry points that are tried


class Look(NamedTuple):
    """A moment of the search."""

    truth: Truth
    energy_wh: float = math.inf
    time_lost: float = 0.0  # to lights and traffic, since detection
    seen: frozenset[float] = frozenset()  # the ids of all that have been in the car's sight


class UsableRefuge(NamedTuple):
    spare: float  # m of the car's reach that would have been left; below 0 it is out of reach
    distance: float
    x: float
    y: float
    t: float  # from which the distance counts


def is_able_to_reach_one(failure: Failure) -> bool:
    """A car without drive can still coast into a refuge."""
    limiting = (FAULT_KINDS[kind].expected_stop != "shoulder_stop" for kind in failure.kinds - {"propulsion_loss"})
    return not failure.is_blind and not any(limiting)


def map_offers_one(case: Case) -> bool:
    """Within reach of the place of detection, taken or not."""
    assert case.failure.detection
    search = Search(case, Look(case.failure.detection), 0.0)
    return any(usable.spare >= 0 for _, usable in search.usable(search.way_by_map(), lambda *_: no_road_users()))


def passed_free(case: Case, looks: Sequence[Look]) -> UsableRefuge | None:
    """Of the refuges that the car drove past while they were free, the one best within reach."""
    search, track = Search(case, looks[0], looks[-1].time_lost), [look.truth for look in looks]
    places = np.array([truth.pose[:2] for truth in track])

    def users_as_it_passed(refuge: Refuge) -> Floats:
        nearest = np.linalg.norm(places[:, None] - refuge.path.xy[::10], axis=2).argmin(axis=0)
        return np.unique(np.vstack([track[index].road_users for index in set(nearest.tolist())]), axis=0)

    way_to = along_the_track(case, track, search.approach, length_needed(case.vehicle.length))
    return max((usable for _, usable in search.usable(way_to, users_as_it_passed)), default=None)


def nearest_untried(case: Case, look: Look, last: Look) -> UsableRefuge | None:
    """The nearest refuge that the car had not seen taken by then, if it was free then and at the stop."""
    search, users = Search(case, look, last.time_lost - look.time_lost), look.truth.road_users
    way_to, known = search.way_by_map(), users[np.isin(users[:, ID], list(look.seen))]
    hopes = search.usable(way_to, lambda _: known)
    hoped_for = min(hopes, key=lambda each: (each[1].spare < 0, each[1].distance), default=None)
    if hoped_for is None:
        return None
    really_there = np.vstack((users, last.truth.road_users))
    return max((usable for _, usable in search.usable(way_to, lambda _: really_there, [hoped_for[0]])), default=None)


def search_speed(case: Case, speed_limit: float) -> float:
    speed, fog = degraded_speed(min(case.mission.cruise_speed, float(speed_limit))), case.failure.found("fog")
    sight = min(fog.size if fog else math.inf, case.lidar_range if case.failure.found("objects_blackout") else math.inf)
    return min(speed, math.sqrt(SLOWING * sight))  # it can then stop in half of what it sees


class Search:
    """From one moment on. `time_lost` is how long lights and traffic held the car up after it."""

    def __init__(self, case: Case, look: Look, time_lost: float) -> None:
        self._case, self._look, self._time_lost = case, look, time_lost
        start = look.truth
        self._found = case.road_map.locate(*start.pose, z=start.z)
        path = case.road_map.lanes[self._found.lane].path if self._found else None
        limit = path.speed_limit[path.index(self._found.station)] if path and self._found else math.inf
        speed = self._speed = search_speed(case, limit)
        slowing = max(start.speed**2 - speed**2, 0.0) / (2 * SLOWING)
        lead_in = max(slowing + INDICATOR_TIME * speed, start.speed**2 / (2 * SLOWING))
        change_length = INDICATOR_TIME * speed + max(MOVE_TIME * speed, SHORTEST_MOVE * case.vehicle.body.scale)
        self.reach = self._reach_at(speed)
        self.approach = Approach(lead_in, change_length, self.reach + BEYOND_REACH if self.reach > 0 else 0.0)

    def way_by_map(self) -> WayTo:
        mission = self._case.mission
        if mission.loop or mission.waypoints is not None:
            return along_the_route(self._case, self._look.truth, self.approach)
        return by_any_route(self._case, self._found, self.approach)

    def usable(
        self, way_to: WayTo, users_at: Callable[[Refuge], Floats], among: Sequence[Refuge] | None = None
    ) -> Iterator[tuple[Refuge, UsableRefuge]]:
        """Each entry into a refuge that is free of these road users, and within reach or little beyond."""
        start, needed = self._look.truth, length_needed(self._case.vehicle.length)
        for refuge in among or self._case.mission.refuges:
            path = refuge.path
            too_far = np.hypot(path.x - start.pose.x, path.y - start.pose.y).min() > self.approach.reach
            if too_far or not refuge.is_wide_enough(self._case.vehicle.width):
                continue
            for sample in _entries(refuge, users_at(refuge), needed):
                if (way := way_to(refuge, sample)) + needed <= self.approach.reach:
                    slower = search_speed(self._case, path.speed_limit[sample])
                    spare = (self.reach if slower >= self._speed else self._reach_at(slower)) - way - needed
                    yield refuge, UsableRefuge(spare, way, path.x.item(sample), path.y.item(sample), start.t)

    def _reach_at(self, speed: float) -> float:
        failure, vehicle, start, lost = self._case.failure, self._case.vehicle, self._look.truth, self._time_lost
        reach = speed * (failure.search_ends - start.t - lost)
        energy = min([self._look.energy_wh] + [fault.size for fault in failure.begun if fault.kind == "battery_low"])
        reach = min(reach, range_at(energy, vehicle.mass, speed) - speed * lost)
        if not failure.can_drive:
            coasting = vehicle.pedals.coasting_distance(min(start.speed, speed))
            reach = 0.0 if lost > INDICATOR_TIME else min(reach, coasting / 2)
        return USABLE_SHARE * reach


def _entries(refuge: Refuge, road_users: Floats, needed: float) -> Iterator[int]:
    """The samples from which `needed` metres are free."""
    taken = list(taken_stretches(refuge, road_users))
    if taken and refuge.declared:
        return
    for s in np.arange(0.0, refuge.path.length - needed + 1e-6, LOOK_SPACING):
        if all(last + CLEARANCE < s or s + needed < first - CLEARANCE for first, last in taken):
            yield refuge.path.index(s)
