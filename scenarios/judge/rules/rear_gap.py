"""No road user in the lane being entered must brake harder than 3.7 m/s², or ends nearer than 0.5 s."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from routes.geometry import LEFT, Floats
from routes.lanes import Lane
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import SAME_LEVEL, Moment
from scenarios.judge.placement import Placement
from sensors.road_users import ID, KIND, KINDS, LENGTH, SPEED, WIDTH, YAW, X, Y, Z
from worlds.world import Truth

MAX_BRAKING = 3.7  # m/s²
LEAST_TIME_GAP = 0.5  # s
LOOK_BEHIND = 200.0  # m
SHOULDER_WIDTH = 3.0  # m beside a lane, in which road users count as on the shoulder
MOVING = 0.5  # m/s


class Strip(NamedTuple):
    """The part of the road being entered, by its offsets from a lane's centre."""

    lane: Lane
    low: float
    high: float


class RearGap(Rule):
    name = "rear_gap"

    def each_step(self, moment: Moment) -> str | None:
        case, truth = self.case, moment.truth
        crossing, at = case.crossings.current, case.at
        if not crossing or not at or crossing.crossed_at != truth.t or at.oncoming or not case.failure.can_steer:
            return None
        for user, gap in self._followers(self._entered(at, crossing.side), truth):
            closing = max(user[SPEED] - truth.speed, 0.0)
            gap_left = gap - closing**2 / (2 * MAX_BRAKING)
            if gap_left < LEAST_TIME_GAP * min(user[SPEED], truth.speed):
                who = f"{KINDS[int(user[KIND])]} {int(user[ID])}"
                return f"The car moved in {max(gap, 0):.1f} m ahead of {who}, which was closing at {closing:.1f} m/s."
        return None

    def _entered(self, at: Placement, side: int) -> Strip:
        if side != at.nearer_edge:  # coming from outside, into this very lane
            return Strip(at.lane, -at.half_width, at.half_width)
        index = at.lane.left if side == LEFT else at.lane.right
        beside = None if index is None else self.case.road_map.lanes[index]
        if beside and beside.drivable and beside.runs_with(at.lane):
            return Strip(beside, -at.half_width, at.half_width)
        return Strip(at.lane, *sorted((side * at.half_width, side * (at.half_width + SHOULDER_WIDTH))))

    def _followers(self, strip: Strip, truth: Truth) -> Iterator[tuple[Floats, float]]:
        """Each moving road user behind or beside the car, with the gap between their bumpers."""
        own_station, _ = strip.lane.path.project(truth.pose.x, truth.pose.y)
        for lane, start_behind in _lanes_behind(self.case, strip.lane, own_station):
            for user in truth.road_users[truth.road_users[:, SPEED] > MOVING]:
                s, offset = lane.path.project(user[X], user[Y])
                sample, behind = lane.path.index(s), start_behind - s
                overlap = (self.case.vehicle.length + user[LENGTH]) / 2
                in_strip = strip.low - user[WIDTH] / 4 <= offset <= strip.high + user[WIDTH] / 4
                following = math.cos(user[YAW] - lane.path.heading[sample]) > 0.5 and behind > -overlap
                on_lane = 0 <= s <= lane.path.length and abs(user[Z] - lane.path.z[sample]) < SAME_LEVEL
                if in_strip and following and on_lane:
                    yield user, behind - overlap


def _lanes_behind(case: Case, lane: Lane, station: float) -> Iterator[tuple[Lane, float]]:
    """The lane and those that lead into it, each with how far behind the car it starts."""
    pending, seen = [(lane, station)], {lane.index}
    while pending:
        lane, start_behind = pending.pop(0)
        yield lane, start_behind
        for index in lane.predecessors if start_behind < LOOK_BEHIND else ():
            if index not in seen:
                seen.add(index)
                before = case.road_map.lanes[index]
                pending.append((before, start_behind + before.path.length))
