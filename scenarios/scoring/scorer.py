"""Follows one drive: how much of the route is done, the infractions, and when it is over."""

import math

from scenarios.director.director import Director
from scenarios.director.hazards.script import TIMEOUT
from scenarios.judge.endings import Endings
from scenarios.judge.judge import Judge
from scenarios.judge.moment import INSTANT, STANDSTILL, STOPS, Moment, Outcome
from scenarios.scoring.criteria import Collisions, MinimumSpeed, OutsideLanes, where
from scenarios.scoring.penalties import ENDINGS, Infraction
from worlds.world import Truth

COMPLETE = 0.99
NEAR_THE_GOAL = 10.0  # m
MAX_DEVIATION = 30.0  # m
MAX_BLOCKED = 180.0  # s
SAMPLE_INTERVAL = 0.5  # s

KEY_OF_RULE = {"red_light": "red_light", "stop_sign": "stop_infraction"}


class Scorer:
    def __init__(self, judge: Judge, director: Director, time_limit: float) -> None:
        assert director.stage.course, "only a drive with a route has a score"
        self.failure = ""  # why the route was not completed
        self.is_complete = False
        self._judge, self._director, self._course, self._time_limit = judge, director, director.stage.course, time_limit
        self._found: list[Infraction] = []
        self._collisions = Collisions()
        self._lanes = OutsideLanes(judge.case.road_map)
        self._speed = MinimumSpeed()
        self._fallback = Endings(judge.case, time_limit)
        self._violations_seen = 0
        self._next_sample = self._last_moving = 0.0

    @property
    def route_length(self) -> float:
        return self._course.path.length

    @property
    def completion(self) -> float:
        return 1.0 if self.is_complete else self._course.s / self.route_length

    @property
    def infractions(self) -> list[Infraction]:
        timeouts = [
            Infraction(
                "scenario_timeouts", f"{hazard.type} of t={hazard.triggered_at:.1f} s was not passed in {TIMEOUT:g} s"
            )
            for hazard in self._director.hazards
            if hazard.timed_out
        ]
        return self._found + timeouts + self._lanes.result()

    def observe(self, moment: Moment) -> Outcome | None:
        """Call it after the judge has seen the step. None while the drive goes on."""
        truth = moment.truth
        for rule, _, detail in self._judge.violations[self._violations_seen :]:
            if rule in KEY_OF_RULE:
                self._found.append(Infraction(KEY_OF_RULE[rule], f"{detail.rstrip('.')} {where(truth)}"))
        self._violations_seen = len(self._judge.violations)
        self._lanes.update(truth, self._judge.case.at, self._director.allows_wrong_way)
        if truth.t >= self._next_sample:
            self._next_sample += SAMPLE_INTERVAL
            self._speed.sample(truth.speed, self._director.traffic_speed)
        if self.completion > COMPLETE and math.dist(self._course.path.xy[-1], truth.pose[:2]) < NEAR_THE_GOAL:
            self.is_complete = True
        self._found += filter(None, (self._collisions.check(truth), self._speed.check(self.completion)))
        return "arrived" if self.is_complete else self._failure(moment)

    def _failure(self, moment: Moment) -> Outcome | None:
        truth = moment.truth
        if truth.speed >= STANDSTILL:
            self._last_moving = truth.t
        if self._judge.case.failure.detection and (outcome := self._fallback.outcome(moment)) in STOPS:
            self.failure = "Failed - Agent fell back and stopped"
            return outcome
        if self._course.distance > MAX_DEVIATION:
            return self._end("route_dev", f"The car was {MAX_DEVIATION:g} m from the route", truth, "aborted")
        if truth.t + INSTANT >= self._last_moving + MAX_BLOCKED:
            return self._end("vehicle_blocked", f"The car had stood for {MAX_BLOCKED:g} s", truth, "timeout")
        if truth.t + INSTANT >= self._time_limit:
            return self._end("route_timeout", "The route's time ran out", truth, "timeout")
        return None

    def _end(self, key: str, message: str, truth: Truth, outcome: Outcome) -> Outcome:
        self._found.append(Infraction(key, f"{message} {where(truth)}"))
        self._judge.note(key, truth.t, f"{message}.")
        self.failure = ENDINGS[key]
        return outcome
