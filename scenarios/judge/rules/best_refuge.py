"""A car that is able to use a refuge does not stop in the lane while a free one lay within the budget."""

from scenarios.faults.kinds import FAULT_KINDS
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import Moment, Outcome
from scenarios.judge.usable_refuges import nearest_usable_refuge, search_speed
from sensors.road_users import X, Y
from worlds.world import Truth

HELD_UP_BY = 30.0  # m; a junction, stop line or road user within this may be why the car is slow
LOOK_EVERY = 0.5  # s


class BestRefuge(Rule):
    name = "best_refuge"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._time_lost = 0.0
        self._next_look = 0.0

    def each_step(self, moment: Moment) -> str | None:
        at, truth = self.case.at, moment.truth
        if at and truth.t >= self._next_look and not self.case.failure.stop and "Stop" not in moment.states:
            self._next_look = truth.t + LOOK_EVERY - self.case.step / 2
            due = search_speed(self.case, at.lane.path.speed_limit.item(at.lane.path.index(at.station)))
            if truth.speed < due and self._may_be_held_up(truth):
                self._time_lost += LOOK_EVERY * (1 - truth.speed / due)
        return None

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        failure = self.case.failure
        if outcome != "in_lane_stop" or failure.stop is None or not self._is_able():
            return None
        refuge = nearest_usable_refuge(self.case, self._time_lost)
        if refuge is None:
            return None
        return (
            f"The car stopped in the lane, though a free refuge lay {refuge.distance:.0f} m on from the failure, "
            f"at ({refuge.x:.1f}, {refuge.y:.1f})."
        )

    def _is_able(self) -> bool:
        """A car without drive can still coast into a refuge."""
        failure = self.case.failure
        limiting = (FAULT_KINDS[kind].expected_stop != "shoulder_stop" for kind in failure.kinds - {"propulsion_loss"})
        return not failure.is_blind and not any(limiting)

    def _may_be_held_up(self, truth: Truth) -> bool:
        at, road_map = self.case.at, self.case.road_map
        assert at
        if at.lane.junction is not None or at.lane.path.length - at.station < HELD_UP_BY:
            return True
        if any(0 <= line.station - at.station < HELD_UP_BY for line in road_map.stop_lines_on(at.lane.index)):
            return True
        others = (truth.pose.to_local(user[X], user[Y]) for user in truth.road_users)
        return any(0 < ahead < HELD_UP_BY + 2 * truth.speed and abs(left) < ahead / 2 + 2 for ahead, left in others)
