"""Once the command says `parked`, the car gets below 0.1 m/s and stays there. Earlier halts are not the stop."""

from scenarios.judge.moment import STANDSTILL, Moment, Outcome
from scenarios.judge.rule import HAIR, Check, Rule


class Standstill(Rule):
    name, unit, standard_limit, in_fallback_only = "standstill", "m/s", STANDSTILL, True

    def each_step(self, moment: Moment) -> Check | None:
        stop, truth = self.case.failure.stop, moment.truth
        if stop is None or stop is truth:
            return None
        if truth.speed < min(self.case.history[-2].moment.truth.speed, STANDSTILL):
            return Check(self.limit)  # it is still coming to rest
        after = truth.t - stop.t
        return Check(self.limit - truth.speed, lambda: f"The car moved again {after:.1f} s after it had stopped.")

    def at_the_end(self, moment: Moment, outcome: Outcome) -> Check | None:
        detection, truth = self.case.failure.detection, moment.truth
        if detection is None or outcome not in ("timeout", "arrived"):
            return None
        words = f"The car had not parked {truth.t - detection.t:.0f} s after the failure was detected."
        if moment.command.parked:
            words = f"The command said parked, but the car never got below {STANDSTILL} m/s."
        return Check(min(self.limit - truth.speed, -HAIR), lambda: words)
