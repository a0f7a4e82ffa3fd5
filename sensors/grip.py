"""The tyres' grip: guessed from the weather, and corrected by what the tyres do."""

import math

from sensors.readings import ImuSample, Weather, WheelSample
from sensors.response import GRAVITY, share_closed
from sensors.specs import SensorSpecs

SLIPS_FROM = 0.85  # share of the grip from which the wheels report slip
USED_IN_A_SLIP = 0.95  # share of the grip, taken as typical
LEAST_GRIP = 0.05
LEARNING_TIME = 0.3  # s
FORGETTING_DISTANCE = 2000.0  # m


class GripEstimator:
    """What it learns is a share of the weather's guess, so it still holds when the rain changes."""

    def __init__(self, specs: SensorSpecs) -> None:
        self._noise, self._learns = 3 * specs.accelerometer_noise, not specs.exact_weather
        self._share = 1.0
        self.grip = Weather().grip

    def update(self, weather: Weather, imu: ImuSample, wheels: WheelSample, dt: float) -> None:
        guess, felt = weather.grip, math.hypot(imu.forward_acceleration, imu.left_acceleration)
        used = felt / GRAVITY / guess
        if wheels.slipping and self._learns:
            self._share = min(self._share, used / SLIPS_FROM)
            self._share += (used / USED_IN_A_SLIP - self._share) * share_closed(dt, LEARNING_TIME)
        else:
            self._share += (1 - self._share) * share_closed(abs(wheels.speed) * dt, FORGETTING_DISTANCE)
            self._share = max(self._share, (felt - self._noise) / GRAVITY / guess / SLIPS_FROM)
        self._share = min(self._share, 1.0)
        # In steps, since every change makes the driver choose its accelerations anew.
        self.grip = max(guess * round(self._share, 2), LEAST_GRIP)
