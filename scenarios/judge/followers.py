"""Who is behind or beside the car in a part of the road, and what gap a move into it would leave them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from routes.geometry import Floats
from routes.lanes import Lane
from scenarios.judge.case import Case
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL
from sensors.road_users import LENGTH, SPEED, WIDTH, YAW, X, Y, Z
from worlds.world import Truth

MAX_BRAKING = 3.7  # m/s²
LEAST_TIME_GAP = 0.5  # s
MOVING = 0.5  # m/s


class Strip(NamedTuple):
    """A part of the road, by its offsets from a lane's centre."""

    lane: Lane
    low: float
    high: float


class Follower(NamedTuple):
    user: Floats
    gap: float  # between the bumpers
    closing: float
    time_gap: float  # that is left once it has braked down to the car's speed


def followers(case: Case, strip: Strip, truth: Truth) -> Iterator[Follower]:
    own_station, _ = strip.lane.path.project(truth.pose.x, truth.pose.y)
    moving = truth.road_users[truth.road_users[:, SPEED] > MOVING]
    for chain, start_behind in case.ways.leading_to(strip.lane, own_station) if len(moving) else ():
        path = case.road_map.lanes[chain[0]].path
        for user in moving:
            s, offset = path.project(user[X], user[Y])
            sample, behind = path.index(s), start_behind - s
            overlap = (case.vehicle.length + user[LENGTH]) / 2
            in_strip = strip.low - user[WIDTH] / 4 <= offset <= strip.high + user[WIDTH] / 4
            following = math.cos(user[YAW] - path.heading[sample]) > 0.5 and behind > -overlap
            on_lane = 0 <= s <= path.length and abs(user[Z] - path.z[sample]) < SAME_LEVEL
            if in_strip and following and on_lane:
                gap, closing = float(behind - overlap), max(user.item(SPEED) - truth.speed, 0.0)
                slower = max(min(user.item(SPEED), truth.speed), STANDSTILL)
                yield Follower(user, gap, closing, (gap - closing**2 / (2 * MAX_BRAKING)) / slower)
