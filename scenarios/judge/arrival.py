"""Whether the car has come to the end of its mission: the goal, the last waypoint or a dead end."""

import math

from routes.berths import Berth
from routes.geometry import LEFT, RIGHT
from routes.lane_graph import LaneGraph
from routes.path import SPACING
from routes.refuges import length_needed
from scenarios.judge.case import Case
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL
from scenarios.judge.placement import body_points
from scenarios.judge.surroundings import distance_outside, on_driving_lane, taken_stretches
from worlds.world import Truth

NEAR_THE_END = 1.5  # m, from the bumper
NEAR_A_DEAD_END = 4.0  # m, from the bumper
INSTEAD_WITHIN = 60.0  # m from a parking place that is taken
ROOM_AHEAD = 3.0  # m before the bumper, within which something takes a parking place
SHARE_DRIVEN = 0.8  # of the route, so that a halt near the goal on the way round is not arrival


def has_goal(case: Case) -> bool:
    mission = case.mission
    return not mission.loop and (mission.goal is not None or mission.waypoints is not None)


def has_arrived(case: Case, truth: Truth) -> bool:
    if truth.speed >= STANDSTILL or case.mission.loop:
        return False
    return _is_at_the_goal(case, truth) if has_goal(case) else _is_at_a_dead_end(case)


def _is_at_the_goal(case: Case, truth: Truth) -> bool:
    mission = case.mission
    assert mission.route
    if mission.goal_berth:
        return _is_parked_at(case, mission.goal_berth, truth)
    path, radius = mission.route.path, case.vehicle.length / 2 + NEAR_THE_END
    if math.dist(path.xy[-1], truth.pose[:2]) > radius or abs(path.z[-1] - truth.z) > SAME_LEVEL:
        return False
    joined_at = 0.0 if mission.waypoints is None else path.project(*mission.start[:2])[0]
    if joined_at > path.length - radius and math.dist(path.xy[0], path.xy[-1]) < 2 * radius:
        joined_at = 0.0  # waypoints that close on themselves are driven once round
    return case.odometer >= SHARE_DRIVEN * (path.length - joined_at) - radius


def _is_parked_at(case: Case, berth: Berth, truth: Truth) -> bool:
    """Off the lane and at the goal, or near it if it is taken. How well it stands there is for `stop_position`."""
    assert case.mission.route
    refuge, length, (x, y, _) = berth.refuge, case.vehicle.length, truth.pose
    body = body_points(truth.pose, length, case.vehicle.width)
    if distance_outside(refuge, x, y, truth.z) > 0 or any(
        on_driving_lane(case.road_map, *at[:2], truth.z) for at in body
    ):
        return False
    way_in = (berth.s - length_needed(length) + length / 2, berth.s + length / 2 + ROOM_AHEAD)
    is_taken = any(first < way_in[1] and last > way_in[0] for first, last in taken_stretches(refuge, truth.road_users))
    radius = INSTEAD_WITHIN if is_taken else length / 2 + NEAR_THE_END
    driven = case.odometer >= SHARE_DRIVEN * case.mission.route.path.length - radius
    return driven and case.has_been_in_a_lane and abs(refuge.path.project(x, y)[0] - berth.s) <= radius


def _is_at_a_dead_end(case: Case) -> bool:
    at = case.at
    if at is None or at.oncoming:
        return False
    graph, within = case.road_map.graph, case.vehicle.length / 2 + NEAR_A_DEAD_END
    if not _ends_within(graph, at.lane.index, at.station, within):
        return False
    beside = [graph.beside(at.lane.index, side) for side in (LEFT, RIGHT) if graph.windows(at.lane.index, side)]
    return all(_ends_within(graph, lane, at.station, within) for lane in beside if lane is not None)


def _ends_within(graph: LaneGraph, lane: int, station: float, distance: float) -> bool:
    left = distance - max(graph.end_of(lane, station) - station, SPACING)
    return left >= 0 and all(_ends_within(graph, after, 0.0, left) for after in graph.onward(lane, station))
