"""Which free refuge a car could really have used, from where its failure came."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from routes.geometry import KMH, Floats
from routes.lanes import LanePosition
from routes.planning import distances_from
from routes.refuges import Refuge, length_needed
from scenarios.energy import coasting_distance, range_at
from scenarios.judge.case import Case
from scenarios.judge.surroundings import taken_stretches
from worlds.world import Truth

SLOWING = 2.0  # m/s²
INDICATOR_TIME = 3.0  # s
MOVE_TIME, SHORTEST_MOVE = 5.0, 15.0  # s and m, to the next lane
LEAST_DEGRADED_SPEED = 10 * KMH
USABLE_SHARE = 0.9  # of the budget: bends and the pull-over itself take the rest
CLEARANCE = 1.0  # m from anything parked
LOOK_SPACING = 2.0  # m between the entry points that are tried
BESIDE_THE_ROUTE = 1.5  # m between the route and a refuge's lane, up to which they are one


class UsableRefuge(NamedTuple):
    distance: float
    x: float
    y: float


def nearest_usable_refuge(case: Case, time_lost: float) -> UsableRefuge | None:
    """`time_lost` is how long lights and traffic held the car up."""
    start, stop = case.failure.detection, case.failure.stop
    assert start and stop
    found = case.road_map.locate(*start.pose, z=start.z)
    if found is None:
        return None
    path = case.road_map.lanes[found.lane].path
    speed = search_speed(case, path.speed_limit[path.index(found.station)])
    slowing = max(start.speed**2 - speed**2, 0.0) / (2 * SLOWING)
    lead_in, change_length = slowing + INDICATOR_TIME * speed, INDICATOR_TIME * speed + _move_length(speed)
    reach = _reach(case, start, speed, time_lost)
    on_route = case.mission.loop or case.mission.waypoints is not None
    way_to = (_along_the_route if on_route else _by_any_route)(case, found, lead_in, reach, change_length)
    needed, parked = length_needed(case.vehicle.length), np.vstack((start.road_users, stop.road_users))
    usable = []
    for refuge in case.mission.refuges:
        if np.hypot(refuge.path.x - start.pose.x, refuge.path.y - start.pose.y).min() > reach:
            continue
        for sample in _entries(refuge, parked, needed):
            way = way_to(refuge, sample)
            slower = search_speed(case, refuge.path.speed_limit[sample])
            if way + needed <= (reach if slower >= speed else _reach(case, start, slower, time_lost)):
                usable.append(UsableRefuge(way, *refuge.path.xy[sample]))
    return min(usable, default=None)


def search_speed(case: Case, speed_limit: float) -> float:
    cruise = min(case.mission.cruise_speed, float(speed_limit))
    speed = min(max(cruise / 2, LEAST_DEGRADED_SPEED), cruise)
    fog = case.failure.found("fog")
    sight = min(fog.size if fog else math.inf, case.lidar_range if case.failure.found("objects_blackout") else math.inf)
    return min(speed, math.sqrt(SLOWING * sight))  # it can then stop in half of what it sees


def _move_length(speed: float) -> float:
    return max(MOVE_TIME * speed, SHORTEST_MOVE)


def _reach(case: Case, start: Truth, speed: float, time_lost: float) -> float:
    failure, mass = case.failure, case.vehicle.mass
    reach = speed * (failure.search_ends - start.t - time_lost)
    energy = min([failure.energy_at_detection] + [fault.size for fault in failure.begun if fault.kind == "battery_low"])
    reach = min(reach, range_at(energy, mass, speed) - speed * time_lost)
    if not failure.can_drive:
        reach = 0.0 if time_lost > INDICATOR_TIME else min(reach, coasting_distance(mass, min(start.speed, speed)) / 2)
    return USABLE_SHARE * reach


def _entries(refuge: Refuge, road_users: Floats, needed: float) -> Iterator[int]:
    """The samples from which `needed` metres are free."""
    taken = list(taken_stretches(refuge, road_users))
    if taken and refuge.declared:
        return
    for s in np.arange(0.0, refuge.path.length - needed + 1e-6, LOOK_SPACING):
        if all(last + CLEARANCE < s or s + needed < first - CLEARANCE for first, last in taken):
            yield refuge.path.index(s)


WayTo = Callable[[Refuge, int], float]


def _by_any_route(case: Case, start: LanePosition, lead_in: float, reach: float, change_length: float) -> WayTo:
    starts = _positions_ahead(case, start.lane, start.station + lead_in) if reach > lead_in else []
    searches = [distances_from(case.road_map, ahead, reach - lead_in, change_length) for ahead in starts]

    def way_to(refuge: Refuge, sample: int) -> float:
        entry = LanePosition(int(refuge.path.lane[sample]), float(refuge.path.station[sample]))
        return lead_in + min((search.to(entry) for search in searches), default=math.inf)

    return way_to


def _positions_ahead(case: Case, lane_index: int, station: float) -> list[LanePosition]:
    lanes, pending, ends = case.road_map.lanes, [(lane_index, station)], []
    while pending:
        index, station = pending.pop()
        length = max(lanes[index].path.length, 0.1)
        if station <= length:
            ends.append(LanePosition(index, station))
        else:
            pending += [(after, station - length) for after in case.road_map.graph.onward(index)]
    return ends


def _along_the_route(case: Case, start: LanePosition, lead_in: float, reach: float, change_length: float) -> WayTo:
    assert case.mission.route and case.failure.detection
    route = case.mission.route.path
    here, _ = route.project(*case.failure.detection.pose[:2])

    def way_to(refuge: Refuge, sample: int) -> float:
        s, offset = route.project(*refuge.path.xy[sample])
        at = route.index(s)
        lane_width = refuge.path.width[sample]
        changes = 0 if abs(offset) < BESIDE_THE_ROUTE else round(abs(offset) / lane_width)
        same_road = route.lane[at] >= 0 and (
            case.road_map.lanes[route.lane[at]].road == case.road_map.lanes[refuge.path.lane[sample]].road
        )
        if not same_road or math.cos(route.heading[at] - refuge.path.heading[sample]) < 0.9 or s > route.length:
            return math.inf
        way = s - here
        while way < lead_in + changes * change_length:
            way += route.length if case.mission.loop else math.inf
        return way

    return way_to
