"""The hazard lights are on within 0.5 s of detection and stay on, but for the indicator during a move sideways."""

import math

from scenarios.judge.case import Case
from scenarios.judge.moment import INSTANT, STANDSTILL, STOPS, Moment, Outcome
from scenarios.judge.pace import is_held_up
from scenarios.judge.rule import Check, Rule, worst

STOOD_FOR = 5.0  # s in a driving lane, from which the car is an obstacle
MOVES_OFF_WITHIN = 10.0  # s of showing the indicator then
MOVES_OVER_WITHIN = 20.0  # s of indicating on the move, with nothing to wait for
LOOK_EVERY = 1.0  # s


class HazardLights(Rule):
    name, unit, standard_limit, in_fallback_only = "hazard_lights", "s", 0.5, True

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._dark_since = self._standing_since = self._announced_at = self._idle_since = math.inf
        self._next_look = 0.0

    def each_step(self, moment: Moment) -> Check | None:
        return worst(self._lit(moment), self._standing(moment), self._indicating_for_nothing(moment))

    def at_the_end(self, moment: Moment, outcome: Outcome) -> Check | None:
        if outcome not in STOPS or self._announced_at == math.inf:
            return None
        shown = moment.truth.t - self._announced_at + self.case.step
        return Check(-shown, lambda: "The car stood in a driving lane with the indicator on, and never moved off.", 0.0)

    def _lit(self, moment: Moment) -> Check:
        failure, command, t = self.case.failure, moment.command, moment.truth.t
        assert failure.detection
        if command.hazard or (command.indicator and not failure.stop):
            self._dark_since = math.inf
            return Check(self.limit)
        self._dark_since = min(self._dark_since, t)
        due = failure.stop.t if failure.stop and command.indicator else failure.detection.t
        left = max(due + self.limit, self._dark_since) - (t + self.case.step)
        when = "after the stop" if failure.stop else f"{t - failure.detection.t:.1f} s after the failure was detected"
        return Check(left, lambda: f"The hazard lights were off {when}.")

    def _standing(self, moment: Moment) -> Check | None:
        at, t = self.case.at, moment.truth.t
        if moment.truth.speed >= STANDSTILL or at is None or at.over(at.nearer_edge) >= self.case.vehicle.width:
            self._standing_since = self._announced_at = math.inf
            return None
        self._standing_since = min(self._standing_since, t)
        if moment.command.indicator and t + INSTANT >= self._standing_since + STOOD_FOR:
            self._announced_at = min(self._announced_at, t)
        if self._announced_at == math.inf:
            return None
        return Check(
            self._announced_at + MOVES_OFF_WITHIN - t,
            lambda: (
                f"The car had stood in a driving lane for {t - self._standing_since:.0f} s, and shown the indicator."
            ),
            MOVES_OFF_WITHIN,
        )

    def _indicating_for_nothing(self, moment: Moment) -> Check | None:
        case, at, t = self.case, self.case.at, moment.truth.t
        if not moment.command.indicator or case.crossings.current or not (at and at.marked) or at.oncoming:
            self._idle_since = math.inf
            return None
        self._idle_since = min(self._idle_since, t)
        if t >= self._next_look:
            self._next_look = t + LOOK_EVERY
            if is_held_up(case, case.now):
                self._idle_since = t
        return Check(
            self._idle_since + MOVES_OVER_WITHIN - t,
            lambda: f"The indicator took the hazard lights' place for {MOVES_OVER_WITHIN:g} s, with no move sideways.",
            MOVES_OVER_WITHIN,
        )
