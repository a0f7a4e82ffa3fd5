"""A car that is able to use a refuge does not stop in the lane while a free one lay within the budget."""

import math

from routes.lanes import StopLine
from scenarios.faults.kinds import FAULT_KINDS
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import STANDSTILL, Moment, Outcome
from scenarios.judge.surroundings import on_driving_lane
from scenarios.judge.usable_refuges import nearest_usable_refuge, search_speed
from sensors.road_users import SPEED, X, Y, Z

HELD_UP_BY = 30.0  # m; a junction, stop line or road user within this may be why the car is slow
TRAFFIC_WITHIN = 100.0  # m, for traffic that the car may be waiting for
CREEPING = 1.0  # m/s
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
            if truth.speed < due and self._may_be_held_up(moment):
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

    def _may_be_held_up(self, moment: Moment) -> bool:
        """By a turn, a light, a road user in the way, or traffic that it must give way to."""
        at, road_map, truth = self.case.at, self.case.road_map, moment.truth
        assert at
        lines = [line for line in road_map.stop_lines_on(at.lane.index) if 0 <= line.station - at.station < HELD_UP_BY]
        at_a_junction = bool(lines) or at.lane.junction is not None or at.lane.path.length - at.station < HELD_UP_BY
        if at_a_junction and truth.speed > CREEPING:
            return True
        if any(truth.lights.get(line.signal, "green") != "green" for line in lines or self._next_lines()):
            return True
        giving_way = at_a_junction or bool(moment.command.indicator)
        for user in truth.road_users.tolist():
            ahead, left = truth.pose.to_local(user[X], user[Y])
            in_the_way = 0 < ahead < HELD_UP_BY + 2 * truth.speed and abs(left) < ahead / 2 + 2
            if not (in_the_way or (giving_way and math.hypot(ahead, left) < TRAFFIC_WITHIN)):
                continue
            if user[SPEED] >= STANDSTILL or on_driving_lane(road_map, user[X], user[Y], user[Z]):
                return True
        return False

    def _next_lines(self) -> list[StopLine]:
        """A stop line may lie just across a joint between lanes."""
        at, road_map = self.case.at, self.case.road_map
        assert at
        within = HELD_UP_BY - (at.lane.path.length - at.station)
        return [line for lane in at.lane.successors for line in road_map.stop_lines_on(lane) if line.station < within]
