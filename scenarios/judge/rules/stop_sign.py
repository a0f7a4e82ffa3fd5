"""The car comes to a full stop shortly before the line of a stop sign."""

from routes.geometry import KMH
from scenarios.judge.case import Case
from scenarios.judge.moment import STANDSTILL, Moment
from scenarios.judge.rule import Check, Rule
from scenarios.judge.stop_lines import OVER_THE_LINE, StopLineWatch

STOP_AREA = 5.0  # m before the line, for the front bumper


class StopSign(Rule):
    name, unit, standard_limit = "stop_sign", "m/s", STANDSTILL

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._watch = StopLineWatch(case.road_map, "stop", case.vehicle.length)
        self._slowest: dict[str, float] = {}  # in the area of each sign

    def is_checked_each_step(self) -> bool:
        return self._watch.has_lines

    def each_step(self, moment: Moment) -> Check | None:
        speed, passed = moment.truth.speed, None
        approaches = list(self._watch.approaches(moment.truth))
        if not approaches:
            self._slowest.clear()
        for line, distance, before in approaches:
            if distance <= STOP_AREA:
                self._slowest[line.signal] = min(self._slowest.get(line.signal, speed), speed)
            if -distance > OVER_THE_LINE >= -before and self.case.odometer > STOP_AREA:
                passed = line.signal
        if passed is None:
            return None
        return Check(
            self.limit - self._slowest[passed],
            lambda: f"The car passed stop sign {passed} at {speed / KMH:.0f} km/h without a full stop.",
        )
