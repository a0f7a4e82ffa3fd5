"""How fast the car ought to be going, and what may be holding it up."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from routes.geometry import KMH, Floats
from routes.mission import Mission
from routes.wall_queries import clearance
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL
from scenarios.judge.placement import Placement
from scenarios.judge.reference.careful_driver import GRAVITY
from scenarios.judge.surroundings import on_driving_lane
from sensors.road_users import KIND, PEDESTRIAN, SPEED, WIDTH, YAW, X, Y, Z

if TYPE_CHECKING:
    from scenarios.judge.case import Case, Step

SLOWING = 2.0  # m/s²
CORNERING = 2.0  # m/s²
LEAST_DEGRADED_SPEED = 10 * KMH
MOST_SPEED_LOST = 30 * KMH  # in a live lane

HELD_UP_BY = 30.0  # m beyond the stopping distance; a line or a road user within this may be why the car is slow
TRAFFIC_WITHIN = 100.0  # m, for traffic that the car may be waiting for
SIDE_ROOM = 1.0  # m; something nearer to the car's way than this is in it
WALKING_ROOM = 4.0  # m, the same for a pedestrian who is walking
LOOK_SPACING = 1.0  # m


def cruise_speed(mission: Mission, at: Placement) -> float:
    path = at.lane.path
    return min(mission.cruise_speed, path.speed_limit.item(path.index(at.station)))


def degraded_speed(cruise: float) -> float:
    """What a car in a fallback keeps up while it is in a driving lane."""
    return min(max(cruise / 2, cruise - MOST_SPEED_LOST, LEAST_DEGRADED_SPEED), cruise)


def due_speed(case: Case, step: Step) -> float:
    """What the car was asked for, and the limit, the bend and the waypoints allow."""
    at, truth = step.at, step.moment.truth
    assert at
    bend = abs(at.lane.path.curvature.item(at.lane.path.index(at.station)))
    due = min(cruise_speed(case.mission, at), math.sqrt(min(CORNERING, _firm(step)) / max(bend, 1e-9)))
    if (waypoints := case.mission.waypoints) is not None:
        due = min(due, waypoints.speed_limit.item(waypoints.index(waypoints.project(truth.pose.x, truth.pose.y)[0])))
    return due


def is_near_a_junction(step: Step) -> bool:
    way, station, _ = step.outlook
    return way.meets_a_junction(station, station + _concern(step))


def is_held_up(case: Case, step: Step) -> bool:
    """By a light, a sign, something in its way, or traffic that it may have to give way to."""
    truth, (way, station, ahead), within = step.moment.truth, step.outlook, _concern(step)
    lines = list(way.stop_lines(case.road_map, station - case.vehicle.length, station + within))
    if any(truth.lights.get(line.signal, "green") != "green" for line in lines):
        return True
    if (ahead and ahead.gap < within) or meets_a_wall(case, step, within):
        return True
    at_a_junction = is_near_a_junction(step)
    waits_for_a_gap = at_a_junction or bool(step.moment.command.indicator)
    return any(
        abs(user[Z] - truth.z) < SAME_LEVEL
        and (_is_near_the_way(case, step, user, at_a_junction) or (waits_for_a_gap and _is_coming(step, user)))
        for user in truth.road_users
        if math.dist(user[X : Y + 1], truth.pose[:2]) < max(TRAFFIC_WITHIN, within)
    )


def meets_a_wall(case: Case, step: Step, within: float) -> bool:
    way, station, _ = step.outlook
    walls, half, z = case.road_map.walls, case.vehicle.width / 2, float(step.moment.truth.z)
    looks = range(math.ceil(within / LOOK_SPACING) if case.road_map.buildings else 0)
    return any(clearance(walls, *way.pose_at(station + look * LOOK_SPACING)[:2], z, half) < half for look in looks)


def _firm(step: Step) -> float:
    return step.moment.grip * GRAVITY / 2


def _concern(step: Step) -> float:
    """How far ahead something may be a reason to be slow."""
    speed = step.moment.truth.speed
    return HELD_UP_BY + speed**2 / (2 * min(SLOWING, _firm(step)))


def _is_near_the_way(case: Case, step: Step, user: Floats, at_a_junction: bool) -> bool:
    way, station, _ = step.outlook
    within, moving = _concern(step), user[SPEED] >= STANDSTILL
    s, offset = way.place(user[X], user[Y], station, within)
    ahead, _ = step.moment.truth.pose.to_local(user[X], user[Y])
    if not moving and at_a_junction and 0 < ahead < 2 * within:  # it may block the exit that the car wants
        return on_driving_lane(case.road_map, user[X], user[Y], user[Z])
    if not 0 < s - station < within:
        return False
    aside = abs(offset) - (case.vehicle.width + user[WIDTH]) / 2
    if user[KIND] == PEDESTRIAN:
        return bool(aside < (WALKING_ROOM if moving else SIDE_ROOM))
    return bool(aside < SIDE_ROOM) and on_driving_lane(case.road_map, user[X], user[Y], user[Z])


def _is_coming(step: Step, user: Floats) -> bool:
    """Towards the car, and not merely up behind it in its own lane."""
    pose = step.moment.truth.pose
    ahead, left = pose.to_local(user[X], user[Y])
    if user[SPEED] < STANDSTILL or (ahead < 0 and abs(left) < 2 * SIDE_ROOM and math.cos(user[YAW] - pose.yaw) > 0.9):
        return False
    towards = (pose.x - user[X]) * math.cos(user[YAW]) + (pose.y - user[Y]) * math.sin(user[YAW])
    return bool(towards > -HELD_UP_BY / 2)
