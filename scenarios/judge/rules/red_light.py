"""The front of the car does not cross a stop line while its light is red."""

from routes.geometry import KMH
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import Moment
from scenarios.judge.stop_lines import StopLineWatch


class RedLight(Rule):
    name = "red_light"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._watch = StopLineWatch(case.road_map, "light", case.vehicle.length)

    def each_step(self, moment: Moment) -> str | None:
        truth = moment.truth
        for line, _, crossing in self._watch.approaches(truth):
            if crossing and truth.lights.get(line.signal) == "red":
                return f"The car crossed the line of red light {line.signal} at {truth.speed / KMH:.0f} km/h."
        return None
