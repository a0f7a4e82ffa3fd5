"""The front of the car does not cross a stop line while its light is red."""

from routes.geometry import KMH
from scenarios.judge.case import Case
from scenarios.judge.moment import Moment
from scenarios.judge.rule import Check, Rule
from scenarios.judge.stop_lines import OVER_THE_LINE, StopLineWatch


class RedLight(Rule):
    name, unit, standard_limit = "red_light", "m", OVER_THE_LINE

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._watch = StopLineWatch(case.road_map, "light", case.vehicle.length)

    def is_checked_each_step(self) -> bool:
        return self._watch.has_lines

    def each_step(self, moment: Moment) -> Check | None:
        truth = moment.truth
        red = [
            (distance, line.signal)
            for line, distance, before in self._watch.approaches(truth)
            if -before <= self.limit and truth.lights.get(line.signal) == "red"
        ]
        if not red:
            return None
        distance, signal = min(red)
        return Check(
            self.limit + distance,
            lambda: f"The car crossed the line of red light {signal} at {truth.speed / KMH:.0f} km/h.",
        )
