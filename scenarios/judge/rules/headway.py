"""The gap to the vehicle ahead is at least R157's. One that someone else took is regained within 10 s."""

import math

from scenarios.judge.bodies import name_of
from scenarios.judge.case import Case
from scenarios.judge.moment import STANDSTILL, Moment
from scenarios.judge.outlook import Ahead
from scenarios.judge.reference import r157
from scenarios.judge.rule import Check, Rule
from scenarios.judge.surroundings import on_driving_lane
from scenarios.judge.ways import REACH
from sensors.road_users import ID, SPEED, X, Y, Z

TOLERANCE = 0.9
TIME_TO_REGAIN = 10.0  # s
LEAST_SPEED = 2.0  # m/s; below it the gap is that of this speed
JUST_NOW = 3.0  # s within which a cut-in, or the leader's braking, is what took the gap
LEADER_BRAKES = 1.0  # m/s lost in that time
REGAINED_AFTER = 1.0  # s


class Headway(Rule):
    name, unit = "headway", "s"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._leader: float | None = None
        self._led_at = self._cut_in_at = self._last_short = -math.inf
        self._grace: float | None = None  # s that are left of it; None where the car lost the gap by itself

    def each_step(self, moment: Moment) -> Check | None:
        case, truth, ahead = self.case, moment.truth, self.case.now.outlook.ahead
        if ahead is None or not ahead.leads:
            return None
        is_new = self._follow(ahead, truth.t)
        limit = TOLERANCE * r157.time_gap(truth.speed) if self.set_limit is None else self.set_limit
        time_gap = ahead.gap / max(truth.speed, LEAST_SPEED)
        if time_gap >= limit:
            return Check(time_gap - limit, limit=limit)
        user = ahead.user
        if user[SPEED] < STANDSTILL and not on_driving_lane(case.road_map, user[X], user[Y], user[Z]):
            return None  # parking behind it is a matter for `stop_position`
        if is_new or truth.t > self._last_short + REGAINED_AFTER:
            self._grace = TIME_TO_REGAIN if self._was_taken(ahead, truth.t) else None
        elif self._grace is not None and truth.speed >= STANDSTILL:
            self._grace -= truth.t - self._last_short
        self._last_short = truth.t
        if truth.speed < STANDSTILL:
            return None
        if self._grace is not None and self._grace >= 0:
            return Check(self._grace, limit=TIME_TO_REGAIN)
        how = "" if self._grace is None else f", {TIME_TO_REGAIN:g} s after the gap was lost"
        return Check(
            time_gap - limit,
            lambda: f"The car followed {name_of(user)} at {time_gap:.2f} s{how}; the least is {limit:.2f} s.",
            limit,
        )

    def _follow(self, ahead: Ahead, t: float) -> bool:
        """Whether this is a new leader."""
        is_new = ahead.user.item(ID) != self._leader or t > self._led_at + JUST_NOW
        if is_new:
            own_move = self.case.crossings.last_crossed > t - JUST_NOW or self.case.crossings.current is not None
            came_into_view = ahead.gap > REACH * TOLERANCE
            self._cut_in_at = t if len(self.case.history) == 1 or not (own_move or came_into_view) else -math.inf
        self._leader, self._led_at = ahead.user.item(ID), t
        return is_new

    def _was_taken(self, ahead: Ahead, t: float) -> bool:
        if t <= self._cut_in_at + JUST_NOW:
            return True
        seen = (step.outlook.ahead for step in self.case.looking_back(JUST_NOW, JUST_NOW / 6))
        return any(then and then.user[ID] == self._leader and then.speed > ahead.speed + LEADER_BRAKES for then in seen)
