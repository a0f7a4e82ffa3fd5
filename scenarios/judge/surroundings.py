"""What lies under the car and in a refuge."""

import math
from collections.abc import Iterator

import numpy as np

from routes.geometry import Floats, Pose, box_corners
from routes.lanes import Lane
from routes.refuges import Refuge
from routes.road_map import RoadMap
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL
from sensors.road_users import LENGTH, SPEED, WIDTH, YAW, X, Y, Z

INSIDE = 0.15  # m that something must reach into a refuge to be in it


def lanes_under(road_map: RoadMap, x: float, y: float, z: float) -> list[Lane]:
    return [road_map.lanes[found.lane] for found in road_map.lanes_at(x, y, z)]


def on_driving_lane(road_map: RoadMap, x: float, y: float, z: float) -> bool:
    return any(lane.drivable for lane in lanes_under(road_map, x, y, z))


def corners_of(road_user: Floats) -> Floats:
    return box_corners(Pose(road_user[X], road_user[Y], road_user[YAW]), road_user[LENGTH], road_user[WIDTH])


def distance_outside(refuge: Refuge, x: float, y: float, z: float) -> float:
    """How far a point lies outside a refuge; negative inside."""
    s, offset = refuge.path.project(x, y)
    sample, aside = refuge.path.index(s), refuge.side * offset
    if abs(refuge.path.z[sample] - z) > SAME_LEVEL:
        return math.inf
    return float(max(-s, s - refuge.path.length, refuge.inner[sample] - aside, aside - refuge.outer[sample]))


def taken_stretches(refuge: Refuge, road_users: Floats) -> Iterator[tuple[float, float]]:
    """The first and last `s` of each road user that stands in the refuge."""
    path = refuge.path
    for user in road_users[np.abs(road_users[:, SPEED]) < STANDSTILL]:
        centre, _ = path.project(user[X], user[Y])
        sample = path.index(centre)
        too_far = math.dist(path.xy[sample], user[[X, Y]]) > refuge.outer[sample] + user[LENGTH] + user[WIDTH]
        if too_far or abs(path.z[sample] - user[Z]) > SAME_LEVEL:
            continue
        along, offsets = np.transpose([path.project(x, y, centre) for x, y in corners_of(user)])
        aside = refuge.side * offsets
        beside = aside.max() < refuge.inner[sample] + INSIDE or aside.min() > refuge.outer[sample] - INSIDE
        if not beside and along.max() > 0 and along.min() < path.length:
            yield float(along.min()), float(along.max())
