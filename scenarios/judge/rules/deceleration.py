"""From the failure on, the car slows by at most 4 m/s², unless a collision is imminent or the steering is lost."""

from itertools import pairwise

from scenarios.judge.case import Case, Rule
from scenarios.judge.imminence import collision_is_imminent
from scenarios.judge.moment import Moment

MAX_DECELERATION = 4.0  # m/s²
LOOK_BACK_EVERY = 0.25  # s


class Deceleration(Rule):
    name = "deceleration"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._emergency: bool | None = None  # decided once for each spell of hard braking

    def each_step(self, moment: Moment) -> str | None:
        case, truth, before = self.case, moment.truth, self.case.window_start
        deceleration = (before.speed - truth.speed) / (truth.t - before.t) if before else 0.0
        if deceleration <= MAX_DECELERATION:
            self._emergency = None
            return None
        if self._emergency is None:
            looks = list(case.recent)[:: -max(round(LOOK_BACK_EVERY / case.step), 1)]
            self._emergency = any(collision_is_imminent(then, now, case.vehicle) for now, then in pairwise(looks))
        if self._emergency or not (case.failure.kinds or case.failure.detection) or not case.failure.can_steer:
            return None
        return f"The car slowed by {deceleration:.1f} m/s² with no collision imminent; the limit is {MAX_DECELERATION}."
