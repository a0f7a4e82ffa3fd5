"""Two more opinions on the yaw rate, from the steering and from the sideways acceleration."""

import math

from sensors.readings import ImuSample, WheelSample
from sensors.response import GRAVITY, SIDE_SLIP, ResponseModel, share_closed

SMOOTHING = 0.25  # s
YAW_LAG_PER_SPEED = 0.006  # s per m/s, from the wheels' angle to the yaw rate
SLOWEST_FOR_ACCELEROMETER = 1.0  # m/s
SKID_FROM = 0.6  # share of the grip
SKID_MEMORY = 1.5  # s
SIDEWAYS_WHEN_BRAKING = 0.03  # share of a skid that goes sideways even on a straight line


class GyroCheck:
    def __init__(self, model: ResponseModel) -> None:
        self._model = model
        self._gyro = self._left = self._steered = self._beyond_steering = self._beyond_acceleration = 0.0
        self.grip_used = 0.0
        self.skid = 0.0  # 0 while the tyres hold; about 0.4 in a slide, when neither opinion counts

    def update(self, imu: ImuSample, wheels: WheelSample, grip: float, dt: float) -> None:
        speed, left, limit = wheels.speed, imu.left_acceleration, grip * GRAVITY
        self.grip_used = math.hypot(imu.forward_acceleration, left) / limit
        skid = (self.grip_used - SKID_FROM) * min(3 * abs(left) / limit + SIDEWAYS_WHEN_BRAKING, 1.0)
        self.skid = max(self.skid * math.exp(-dt / SKID_MEMORY), skid)

        steered = self._model.steady_yaw_rate(speed, wheels.steer_angle)
        self._steered += (steered - self._steered) * share_closed(dt, YAW_LAG_PER_SPEED * abs(speed) + 1e-3)
        share = share_closed(dt, SMOOTHING)
        self._beyond_steering += (imu.yaw_rate - self._steered - self._beyond_steering) * share

        # Part of the sideways acceleration only changes the body's side slip.
        slipping = (
            self._model.wheelbase / 2 * (imu.yaw_rate - self._gyro) - SIDE_SLIP * speed * (left - self._left)
        ) / dt
        if speed > SLOWEST_FOR_ACCELEROMETER:
            beyond = (imu.yaw_rate + self._gyro) / 2 - (left - slipping) / speed
            self._beyond_acceleration += (beyond - self._beyond_acceleration) * share
        else:
            self._beyond_acceleration = self._beyond_steering
        self._gyro, self._left = imu.yaw_rate, left

    def bias(self, believed: float = 0.0) -> float:
        """The gyro's bias: `believed`, unless both opinions lie on one side of it; then the nearer of them."""
        low, high = self._beyond_steering, self._beyond_acceleration
        if low > high:
            low, high = high, low
        return min(max(believed, low - self.skid), high + self.skid)
