"""Brakes and a motor that give much less than was asked. Each doubt about lags and losses goes in their favour."""

import math
from collections import deque

from sensors.health.findings import Findings, Persistence
from sensors.readings import ImuSample, WheelSample
from sensors.response import GRAVITY, SLOW_DEAD_TIME, Expectation, ResponseModel, share_closed

HARMLESS_NOISE, NOISE_SIGMAS = 0.05, 1.5  # m/s², of the accelerometer; what is beyond it counts in their favour

REAL_BRAKING = 0.6  # m/s²
SLOWEST_BRAKING = 0.5  # m/s
USABLE_GRIP = 0.8
WEAK_BRAKES = 0.62  # share of the usual deceleration
WEAK_AFTER = 0.4  # s
GAIN_LAG, LEARNING_LAG = 0.12, 3.0  # s
LEAST_GAIN = 0.05
STEADY = 0.2  # share by which the best and the worst reading of the gain may differ
MOST_LEARNED = 1.25  # brakes that have shown themselves stronger than usual are held to that

REAL_THROTTLE = 0.08
NO_DRIVE = 0.25  # share of the usual pull
NO_DRIVE_AFTER = 0.45  # s
MOST_CREDIT = 0.1  # m/s²; more, from a brake just released, would take too long to use up


def _recent_demands(step: float) -> deque[float]:
    """Any of these may be the one at work now, so only the least can be held against the car."""
    return deque([0.0], math.ceil(SLOW_DEAD_TIME / step) + 1)


class BrakeMonitor:
    def __init__(self, findings: Findings, model: ResponseModel, noise: float) -> None:
        self._findings, self._model = findings, model
        self._doubt = NOISE_SIGMAS * max(noise - HARMLESS_NOISE, 0.0)
        self._weak = Persistence(WEAK_AFTER)
        self._lately = _recent_demands(model.step)
        self._measured = self._usual = 1.0
        self.gain = 1.0

    def update(self, imu: ImuSample, wheels: WheelSample, expected: Expectation, grip: float, dt: float) -> None:
        (quick, slow), model, speed = expected, self._model, wheels.speed
        self._lately.append(quick.brake)
        if not quick.brake:
            return
        asked = min(*self._lately, slow.brake) * model.full_brake
        # Tyres at their limit say nothing against the brakes.
        sliding = math.hypot(imu.forward_acceleration, imu.left_acceleration) > USABLE_GRIP * grip * GRAVITY
        if asked < REAL_BRAKING or speed < SLOWEST_BRAKING or sliding or not self._findings.enabled:
            return
        felt = -imu.forward_acceleration - model.resistance(speed)
        at_best = (felt + self._doubt + max(quick.throttle, slow.throttle) * model.full_throttle(speed)) / asked
        at_worst = felt / (max(quick.brake, slow.brake) * model.full_brake)
        steady = at_best - at_worst < STEADY * max(at_best, LEAST_GAIN)
        weak = at_best < WEAK_BRAKES * self._usual
        if weak or steady:
            self._measured += ((at_best + at_worst) / 2 - self._measured) * share_closed(dt, GAIN_LAG)
        # Evidence adds up over short touches of the pedal, until the brakes clear themselves.
        if (weak or at_worst > WEAK_BRAKES * self._usual) and self._weak.holds(weak, dt):
            share = max(self._measured, 0) / self._usual
            self._findings.report("brakes_weak", f"the brakes give {share:.0%} of their force")
        if "brakes_weak" in self._findings:
            self.gain = min(max(self._measured, LEAST_GAIN), 1.0)
        elif steady and at_worst > self._usual:
            self._usual += (min(at_worst, MOST_LEARNED) - self._usual) * share_closed(dt, LEARNING_LAG)


class PropulsionMonitor:
    def __init__(self, findings: Findings, model: ResponseModel, noise: float) -> None:
        self._findings, self._model = findings, model
        self._doubt = NOISE_SIGMAS * max(noise - HARMLESS_NOISE, 0.0)
        self._no_drive = Persistence(NO_DRIVE_AFTER)
        self._lately = _recent_demands(model.step)
        self._shortfall = 0.0

    def update(self, imu: ImuSample, wheels: WheelSample, expected: Expectation, grip: float, dt: float) -> None:
        (quick, slow), model, speed = expected, self._model, wheels.speed
        self._lately.append(quick.throttle)
        throttle = min(*self._lately, slow.throttle)
        if throttle < REAL_THROTTLE:
            return
        asked = min(throttle * model.full_throttle(speed), grip * GRAVITY)
        still_braking = max(quick.brake, slow.brake) * model.full_brake
        scrub = abs(imu.left_acceleration * math.tan(wheels.steer_angle)) / 2
        given = imu.forward_acceleration + still_braking + scrub + (model.resistance(speed) if speed else 0.0)
        self._shortfall += (NO_DRIVE * asked - given - self._doubt - self._shortfall) * share_closed(dt, GAIN_LAG)
        self._shortfall = max(self._shortfall, -MOST_CREDIT)
        if self._no_drive.holds(self._shortfall > 0, dt):
            self._findings.report("propulsion_lost", f"{quick.throttle:.0%} throttle gives no drive")
