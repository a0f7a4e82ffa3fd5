"""From the failure on, the car slows by at most 4 m/s², unless a collision is imminent or the steering is lost."""

from scenarios.judge.case import Case
from scenarios.judge.imminence import was_imminent
from scenarios.judge.moment import Moment
from scenarios.judge.rule import Check, Rule


class Deceleration(Rule):
    name, unit, standard_limit = "deceleration", "m/s²", 4.0

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._emergency: bool | None = None  # decided once for each spell of hard braking

    def each_step(self, moment: Moment) -> Check | None:
        case, truth, before = self.case, moment.truth, self.case.window_start
        deceleration = max(before.speed - truth.speed, 0.0) / (truth.t - before.t) if before else 0.0
        if deceleration <= self.limit:
            self._emergency = None
        elif self._emergency is None:
            self._emergency = was_imminent(case, truth.t)
        if self._emergency or not (case.failure.kinds or case.failure.detection) or not case.failure.can_steer:
            return None
        return Check(
            self.limit - deceleration,
            lambda: (
                f"The car slowed by {deceleration:.1f} m/s² with no collision imminent; the limit is {self.limit:g}."
            ),
        )
