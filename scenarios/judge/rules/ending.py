"""The run ends as its mission and its faults demand: at the goal, or in the stop that the failure calls for."""

import math

from scenarios.judge.arrival import has_goal
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import STOPS, Moment, Outcome

GENTLEST_BRAKING = 1.0  # m/s², for a stop "at once"
SETTLING_TIME = 5.0  # s


class Ending(Rule):
    name = "ending"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._stop_by = math.inf

    def each_step(self, moment: Moment) -> str | None:
        """Where the car cannot see or cannot steer, it stops at once. Only clearing the way comes first."""
        failure, truth = self.case.failure, moment.truth
        if failure.stop or not (failure.is_blind or failure.found("steering_stuck")):
            return None
        if self._stop_by == math.inf or (failure.can_steer and self._is_in_the_way()):
            self._stop_by = truth.t + truth.speed / GENTLEST_BRAKING + SETTLING_TIME
        if truth.t > self._stop_by:
            lost = "the lidar and the object list both" if failure.is_blind else "the steering"
            return f"With {lost} lost, the car did not stop at once."
        return None

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        failure = self.case.failure
        if failure.detection:
            return "The car drove on to the end of its mission after a failure." if outcome == "arrived" else None
        if outcome in STOPS:
            return "The chart entered Stop with no failure, before the end of the mission."
        if outcome == "timeout" and has_goal(self.case):
            return f"The car had not reached its goal after {moment.truth.t:g} s."
        if outcome == "timeout" and failure.kinds:
            return f"The time ran out with {' and '.join(sorted(failure.kinds))} still unnoticed."
        return None

    def _is_in_the_way(self) -> bool:
        at, length = self.case.at, self.case.vehicle.length
        if at is None:
            return False
        on_a_crosswalk = any(
            first - length < at.station < last + length
            for first, last in self.case.road_map.crosswalks_on(at.lane.index)
        )
        return not at.marked or at.oncoming or on_a_crosswalk or self.case.crossings.current is not None
