"""Each fault is found in time. Its clock runs only while it can be observed."""

import math
from collections import defaultdict

from scenarios.faults.kinds import FAULT_KINDS, Observable
from scenarios.faults.settings import Fault
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import INSTANT, Moment

FULL_BRAKE = 8.0  # m/s²
REAL_BRAKING = 1.0  # m/s² asked for
WALKING_PACE = 1.0  # m/s, below which a weak brake stops the car as a good one does
REAL_THROTTLE = 0.15
WHEEL_NOT_FOLLOWING = math.radians(1.0)  # between the angle asked for and the wheels; healthy ones lag by less

# A fault cannot be seen in a sensor or actuator that another has put out of use.
HIDDEN_BY = {
    "lidar_noise": {"lidar_blackout", "lidar_freeze"},
    "gnss_jump": {"gnss_loss"},
    "gnss_drift": {"gnss_loss"},
    "steering_bias": {"steering_stuck"},
    "fog": {"camera_blind"},
}


class Detection(Rule):
    name = "detection"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._observed_for: dict[Fault, float] = defaultdict(float)
        self._missed: set[Fault] = set()

    def each_step(self, moment: Moment) -> str | None:
        failure = self.case.failure
        if failure.stop:
            return None
        for fault in failure.unfound:
            hidden = not failure.kinds.isdisjoint(HIDDEN_BY.get(fault.kind, ()))
            if hidden or fault in self._missed or not failure.matters(fault, moment.truth.t):
                continue
            if detail := self._overdue(fault, moment):
                self._missed.add(fault)
                return detail
        return None

    def _overdue(self, fault: Fault, moment: Moment) -> str | None:
        kind, crossing = FAULT_KINDS[fault.kind], self.case.crossings.current
        if kind.found_within is None:
            strayed = crossing and crossing.crossed_at and not crossing.excused and crossing.signalled_for is None
            return f"{fault.kind} was not found before the car left its lane." if strayed else None
        if not self._can_be_observed(kind.observable, moment):
            if kind.observable == "wheel_not_following":  # a wheel that has caught up is following
                self._observed_for[fault] = 0.0
            return None
        delays = [late.size for late in self.case.failure.begun if late.kind == "sensor_delay" and late is not fault]
        if self._observed_for[fault] + INSTANT >= kind.found_within + max(delays, default=0.0):
            return f"{fault.kind} was not found within {kind.found_within:g} s."
        self._observed_for[fault] += self.case.step
        return None

    def _can_be_observed(self, when: Observable, moment: Moment) -> bool:
        truth, command, at = moment.truth, moment.command, self.case.at
        match when:
            case "outside_junctions":
                return at is not None and at.lane.junction is None
            case "braking":
                return command.brake * FULL_BRAKE > REAL_BRAKING and truth.speed > WALKING_PACE
            case "throttle":
                return command.throttle > REAL_THROTTLE and not command.brake
            case "wheel_not_following":
                return abs(command.steer * self.case.vehicle.max_steer - truth.steer_angle) > WHEEL_NOT_FOLLOWING
        return True
