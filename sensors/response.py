"""What a healthy car does with the driver's demands. Cars differ, so each response is a range from quick to slow."""

import math
from collections import deque
from typing import NamedTuple

GRAVITY = 9.81

# An ordinary passenger car.
USUAL_MASS = 1600.0  # kg
BRAKE_FORCE, DRIVE_FORCE, POWER = 12_800.0, 5800.0, 110e3  # N, N, W
HARDEST_BRAKE, HARDEST_DRIVE = 11.5, 5.2  # m/s²; a very light car has smaller brakes and a smaller motor
ROLLING_DECELERATION, DRAG = 0.12, 0.4  # m/s², N per (m/s)²
UNDERSTEER = 0.0017  # rad per m/s²
SIDE_SLIP = 0.007  # rad of the rear tyres per m/s²
PEDAL_LAG, STEER_LAG = 0.15, 0.08  # s

# The slowest car that still counts as healthy.
SLOW_DEAD_TIME, SLOW_THROTTLE_LAG, SLOW_BRAKE_LAG, SLOW_STEER_LAG = 0.2, 0.25, 0.12, 0.12  # s
SLOW_STEER_RATE = math.radians(30)

MEMORY = 12.0  # s; longer than any delay of the readings


class Lags(NamedTuple):
    """How slowly a vehicle answers, by its description. Seconds, but for the rate."""

    dead_time: float = 0.0
    throttle: float = 0.2
    brake: float = 0.1
    steer: float = 0.08
    steer_rate: float = math.radians(60)


class Demand(NamedTuple):
    throttle: float = 0.0
    brake: float = 0.0
    steer_angle: float = 0.0  # at the road wheels


class Expectation(NamedTuple):
    """One step's demand, and how far the slowest healthy car has got with it."""

    quick: Demand
    slow: Demand


class ResponseModel:
    def __init__(self, wheelbase: float, mass: float, step: float) -> None:
        self.wheelbase, self.step, self._mass = wheelbase, step, mass
        self.full_brake = min(BRAKE_FORCE / mass, HARDEST_BRAKE)
        self._dead_steps = math.ceil(SLOW_DEAD_TIME / step - 1e-9)
        self._shares = [share_closed(step, lag) for lag in (SLOW_THROTTLE_LAG, SLOW_BRAKE_LAG, SLOW_STEER_LAG)]
        kept = round(MEMORY / step) + self._dead_steps + 1
        self._history = deque([Expectation(Demand(), Demand())] * kept, kept)

    def record(self, demand: Demand) -> None:
        """Call it once a step, with the demand that has just acted."""
        arriving, (throttle, brake, steer) = self._history[-self._dead_steps].quick, self._history[-1].slow
        throttle_share, brake_share, steer_share = self._shares
        fastest_turn = SLOW_STEER_RATE * self.step
        slow = Demand(
            throttle + (arriving.throttle - throttle) * throttle_share,
            brake + (arriving.brake - brake) * brake_share,
            steer + min(max((arriving.steer_angle - steer) * steer_share, -fastest_turn), fastest_turn),
        )
        self._history.append(Expectation(demand, slow))

    def expectation(self, steps_ago: int) -> Expectation:
        return self._history[max(-1 - steps_ago, -len(self._history))]

    def full_throttle(self, speed: float) -> float:
        return min(min(DRIVE_FORCE, POWER / max(speed, 1.0)) / self._mass, HARDEST_DRIVE)

    def resistance(self, speed: float) -> float:
        """The deceleration of a coasting car."""
        return ROLLING_DECELERATION + DRAG * speed * speed / self._mass

    def steady_yaw_rate(self, speed: float, steer_angle: float) -> float:
        return speed * math.tan(steer_angle) / (self.wheelbase + UNDERSTEER * speed * speed)


def share_closed(dt: float, time_constant: float) -> float:
    """How much of the way to its input a first-order lag goes in `dt`."""
    return 1.0 - math.exp(-dt / time_constant)
