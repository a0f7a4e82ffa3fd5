"""With no fault and a free way, the car does not stay under a third of its due speed for 20 s on end."""

from routes.geometry import KMH
from scenarios.judge.case import Case
from scenarios.judge.moment import Moment
from scenarios.judge.pace import cruise_speed, due_speed, is_held_up
from scenarios.judge.rule import Check, Rule

LEAST_SHARE = 1 / 3
LOOK_EVERY = 0.5  # s


class Progress(Rule):
    name, unit, standard_limit = "progress", "s", 20.0

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._slow_since = 0.0
        self._next_look = 0.0
        self._is_excused = False

    def each_step(self, moment: Moment) -> Check | None:
        case, at, truth = self.case, self.case.at, moment.truth
        if at is None or case.failure.detection or any(fault.is_active(truth.t) for fault in case.failure.begun):
            self._slow_since = truth.t
            return None
        is_slow = truth.speed < LEAST_SHARE * cruise_speed(case.mission, at)
        if is_slow and truth.t >= self._next_look:
            self._next_look = truth.t + LOOK_EVERY - case.step / 2
            self._is_excused = truth.speed >= LEAST_SHARE * due_speed(case, case.now) or is_held_up(case, case.now)
        if not is_slow or self._is_excused:
            self._slow_since = truth.t
        return Check(
            self.limit - (truth.t - self._slow_since),
            lambda: (
                f"The car stayed under a third of {due_speed(case, case.now) / KMH:.0f} km/h "
                f"for {self.limit:g} s with a free way."
            ),
        )
