"""GNSS, IMU and wheel sensors: each takes an exact value and adds its errors."""

import math

from sensors.readings import GnssFix, ImuSample, WheelSample
from sensors.specs import GYRO_DRIFT_TIME
from worlds.builtin.noise import normals
from worlds.settings import GnssSettings, ImuSettings, WheelSettings, steps_between

LEAST_CLAIMED_ERROR = 0.005  # m; no receiver claims to be perfect


class Gnss:
    """White noise on top of an error that wanders (first-order Gauss-Markov)."""

    def __init__(self, settings: GnssSettings, step: float, seed: int) -> None:
        self._noise, self._draws = settings.noise, normals(seed, "gnss")
        self._every, self._steps = steps_between(settings.rate_hz, step), 0
        self._kept = math.exp(-self._every * step / settings.wander_time)
        self._renewed = settings.wander * math.sqrt(1 - self._kept**2)
        self._error_x, self._error_y = settings.wander * next(self._draws), settings.wander * next(self._draws)
        self._sigma = max(math.hypot(settings.noise, settings.wander), LEAST_CLAIMED_ERROR)

    def read(self, t: float, x: float, y: float) -> GnssFix | None:
        """Call it once a step. None between fixes."""
        self._steps += 1
        if (self._steps - 1) % self._every:
            return None
        draws = self._draws
        self._error_x = self._kept * self._error_x + self._renewed * next(draws)
        self._error_y = self._kept * self._error_y + self._renewed * next(draws)
        x += self._error_x + self._noise * next(draws)
        y += self._error_y + self._noise * next(draws)
        return GnssFix(t, x, y, self._sigma)


class Imu:
    def __init__(self, settings: ImuSettings, seed: int) -> None:
        self._gyro_noise, self._noise = settings.yaw_rate_noise, settings.acceleration_noise
        self._draws = normals(seed, "imu")

    def read(self, t: float, yaw_rate: float, forward: float, left: float) -> ImuSample:
        draws, noise = self._draws, self._noise
        return ImuSample(
            t, yaw_rate + self._gyro_noise * next(draws), forward + noise * next(draws), left + noise * next(draws)
        )


class GyroDrift:
    """A bias that wanders (first-order Gauss-Markov), on top of any world's IMU."""

    def __init__(self, settings: ImuSettings, step: float, seed: int) -> None:
        self._draws, self._kept = normals(seed, "gyro drift"), math.exp(-step / GYRO_DRIFT_TIME)
        self._renewed = settings.yaw_rate_drift * math.sqrt(1 - self._kept**2)
        self._bias = settings.yaw_rate_drift * next(self._draws)

    def add_to(self, imu: ImuSample) -> ImuSample:
        self._bias = self._kept * self._bias + self._renewed * next(self._draws)
        return ImuSample(imu.t, imu.yaw_rate + self._bias, imu.forward_acceleration, imu.left_acceleration)


class Wheels:
    def __init__(self, settings: WheelSettings, seed: int) -> None:
        self._speed_noise, self._steer_noise = settings.speed_noise, math.radians(settings.steer_noise_deg)
        self._draws = normals(seed, "wheels")
        self._scale = 1 + settings.scale_error * next(normals(seed, "tyre wear"))

    def read(self, t: float, speed: float, steer_angle: float, gear: int = 1, slipping: bool = False) -> WheelSample:
        """A wheel that stands gives no pulses, so it reads exactly zero."""
        error = self._speed_noise * next(self._draws)
        measured = math.copysign(max(abs(speed) * self._scale + error, 0.0), speed) if speed else 0.0
        return WheelSample(t, measured, steer_angle + self._steer_noise * next(self._draws), gear, slipping)
