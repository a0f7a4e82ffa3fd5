"""Whether the car has come to the end of its mission: the goal, the last waypoint or a dead end."""

import math

from routes.lanes import Lane
from scenarios.judge.case import Case
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL
from worlds.world import Truth

NEAR_THE_END = 1.5  # m, from the bumper
NEAR_A_DEAD_END = 4.0  # m, from the bumper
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
    path, radius = mission.route.path, case.vehicle.length / 2 + NEAR_THE_END
    if math.dist(path.xy[-1], truth.pose[:2]) > radius or abs(path.z[-1] - truth.z) > SAME_LEVEL:
        return False
    joined_at = 0.0 if mission.waypoints is None else path.project(*mission.start[:2])[0]
    if joined_at > path.length - radius and math.dist(path.xy[0], path.xy[-1]) < 2 * radius:
        joined_at = 0.0  # waypoints that close on themselves are driven once round
    return case.odometer >= SHARE_DRIVEN * (path.length - joined_at) - radius


def _is_at_a_dead_end(case: Case) -> bool:
    at = case.at
    if at is None or at.oncoming:
        return False
    within = at.station + case.vehicle.length / 2 + NEAR_A_DEAD_END
    return all(_ends_within(case, lane, within) for lane in (at.lane, *_lanes_to_change_to(case, at.lane)))


def _ends_within(case: Case, lane: Lane, distance: float) -> bool:
    too_narrow = lane.path.width < case.vehicle.width
    if too_narrow[min(lane.path.index(distance), len(too_narrow) - 1) :].all() and not lane.successors:
        return True
    onward = [case.road_map.lanes[index] for index in lane.successors]
    left = distance - max(lane.path.length, 0.1)
    return left >= 0 and all(_ends_within(case, after, left) for after in onward if after.drivable)


def _lanes_to_change_to(case: Case, lane: Lane) -> list[Lane]:
    sides = ((lane.left, lane.may_cross_left), (lane.right, lane.may_cross_right))
    beside = [case.road_map.lanes[index] for index, allowed in sides if index is not None and allowed.any()]
    return [other for other in beside if other.drivable and other.runs_with(lane)]
