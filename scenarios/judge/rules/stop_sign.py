"""The car comes to a full stop shortly before the line of a stop sign."""

from routes.geometry import KMH
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import STANDSTILL, Moment
from scenarios.judge.stop_lines import StopLineWatch

STOP_AREA = 5.0  # m before the line, for the front bumper


class StopSign(Rule):
    name = "stop_sign"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._watch = StopLineWatch(case.road_map, "stop", case.vehicle.length)
        self._stopped_for: set[str] = set()

    def each_step(self, moment: Moment) -> str | None:
        speed = moment.truth.speed
        approaches = list(self._watch.approaches(moment.truth))
        if not approaches:
            self._stopped_for.clear()
        for line, distance, crossing in approaches:
            if speed < STANDSTILL and distance <= STOP_AREA:
                self._stopped_for.add(line.signal)
            if crossing and line.signal not in self._stopped_for and self.case.odometer > STOP_AREA:
                return f"The car passed stop sign {line.signal} at {speed / KMH:.0f} km/h without a full stop."
        return None
