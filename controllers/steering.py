"""The lateral controllers: a PID and Stanley. Both add to the angle that the path's curvature needs."""

import math
from typing import NamedTuple

from controllers.pid import Pid
from controllers.settings import Gains
from controllers.vehicle import Vehicle

UNDERSTEER = 0.0015  # rad of extra steering per m/s² sideways, for a typical car
REAR_SLIP = 0.007  # rad by which its nose points into the bend, per m/s² sideways

LOOK_AHEAD_AT_REST = 3.0  # m
LOOK_AHEAD_TIME = 0.9  # s; long enough to stay stable with a slow steering actuator
INTEGRAL_BAND = 0.5  # m

STANLEY_GAIN = 0.8  # 1/s
STANLEY_SOFTENING = 2.0  # m/s


class TrackingError(NamedTuple):
    """Of the body against the pose planned for it; left is positive."""

    offset: float
    heading: float
    curvature: float  # that the rear axle is about to follow


def look_ahead(speed: float) -> float:
    return LOOK_AHEAD_AT_REST + LOOK_AHEAD_TIME * speed


def _wheel_angle(curvature: float, speed: float, vehicle: Vehicle) -> float:
    return math.atan(curvature * (vehicle.wheelbase + UNDERSTEER * speed**2))


def _course_error(error: TrackingError, speed: float) -> float:
    return error.heading - REAR_SLIP * error.curvature * speed**2


class PidSteering:
    """Works in distance, not time, scaled by the look-ahead, so one set of gains serves every speed."""

    def __init__(self, gains: Gains, vehicle: Vehicle, step: float) -> None:
        self._pid = Pid(gains, INTEGRAL_BAND)
        self._vehicle = vehicle
        self._step = step
        self._tightest = math.tan(vehicle.max_steer) / vehicle.wheelbase
        self._reach = LOOK_AHEAD_AT_REST

    def angle(self, error: TrackingError, speed: float) -> float:
        reach = look_ahead(speed)
        # What the integral has learned is a curvature, which must not change with the scale.
        self._pid.integral *= (reach / self._reach) ** 2
        self._reach = reach
        correction = self._pid.update(
            error=-error.offset,
            error_rate=-math.sin(_course_error(error, speed)) * reach,
            elapsed=speed * self._step / reach,
            lowest=(-self._tightest - error.curvature) * reach**2,
            highest=(self._tightest - error.curvature) * reach**2,
        )
        return _wheel_angle(error.curvature + correction / reach**2, speed, self._vehicle)


class StanleySteering:
    """Points the front wheels along the path and towards it (Hoffmann et al., 2007)."""

    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle

    def angle(self, error: TrackingError, speed: float) -> float:
        heading = _course_error(error, speed)
        front_offset = error.offset + math.sin(heading) * self._vehicle.wheelbase / 2
        correction = -heading - math.atan(STANLEY_GAIN * front_offset / (speed + STANLEY_SOFTENING))
        # The plain law oscillates at speed once the steering lags, so its gain falls as the look-ahead grows.
        gain = min(1.0, 2 * self._vehicle.wheelbase / look_ahead(speed))
        return _wheel_angle(error.curvature, speed, self._vehicle) + gain * correction
