"""The car's belief about itself, and how one made from late readings is brought forward to now."""

import math
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats, Pose, wrap_angle
from sensors.localisation.gyro_check import YAW_LAG_PER_SPEED
from sensors.response import SIDE_SLIP, ResponseModel, share_closed

ACCELERATION_DOUBT = 0.5  # m/s², along and across, while the motion is predicted and not measured


class Estimate(NamedTuple):
    pose: Pose
    z: float
    speed: float  # negative backwards
    yaw_rate: float
    acceleration: float
    covariance: Floats  # of x and y
    lateral_sigma: float
    along_sigma: float


def bring_forward(
    late: Estimate,
    steps: int,
    wheel_angle: float,
    model: ResponseModel,
    steering_bias: float,
    brake_gain: float,
    gear: int,
    climb: float,
) -> Estimate:
    """Drives a model of the car through the demands made since. Without it, late readings make the steering swing."""
    (x, y, yaw), speed, yaw_rate, dt = late.pose, late.speed, late.yaw_rate, model.step
    acceleration, lags = late.acceleration, model.lags
    steer_share, pedal_share = share_closed(dt, lags.steer), share_closed(dt, (lags.throttle + lags.brake) / 2)
    for steps_ago in range(steps - 1, -1, -1):
        throttle, brake, steer_angle = model.expectation(steps_ago).quick
        pull = model.acceleration(abs(speed), throttle, brake, gear, brake_gain) - climb
        acceleration += (pull - acceleration) * pedal_share
        wheel_angle += (steer_angle + steering_bias - wheel_angle) * steer_share
        turn = model.steady_yaw_rate(speed, wheel_angle) - yaw_rate
        turn *= share_closed(dt, YAW_LAG_PER_SPEED * abs(speed) + 1e-3)
        gain = max(acceleration * dt, -speed) if speed >= 0 else 0.0  # the pedals are modelled only forwards
        mean_speed, mean_rate = speed + gain / 2, yaw_rate + turn / 2
        sideways = mean_rate * (model.wheelbase / 2 - SIDE_SLIP * mean_speed**2)
        x, y, _ = Pose(x, y, yaw + mean_rate * dt / 2).moved(mean_speed * dt, sideways * dt)
        yaw, yaw_rate, speed = yaw + mean_rate * dt, yaw_rate + turn, speed + gain
    doubt = ACCELERATION_DOUBT * (steps * dt) ** 2 / 2 if speed or late.speed else 0.0
    return Estimate(
        Pose(x, y, wrap_angle(yaw)),
        late.z,
        speed,
        yaw_rate,
        acceleration if speed else 0.0,
        late.covariance + doubt**2 * np.eye(2),
        math.hypot(late.lateral_sigma, doubt),
        math.hypot(late.along_sigma, doubt),
    )
