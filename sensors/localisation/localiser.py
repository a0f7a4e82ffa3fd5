"""Runs the Kalman filter, beside two witnesses that have had no GNSS for a few seconds (solution separation).

A GNSS position that creeps away takes the filter with it, but not the witnesses. They expose it, and the older one
then takes the filter's place, so that the error is undone.
"""

import math

import numpy as np

from routes.geometry import Pose, wrap_angle
from routes.road_map import RoadMap
from sensors import response
from sensors.localisation import kalman
from sensors.localisation.estimate import Estimate
from sensors.localisation.gyro_check import SMOOTHING, GyroCheck
from sensors.localisation.lane_match import LaneMatcher
from sensors.localisation.measurements import apply_fix, apply_gyro_bias, apply_lane, apply_wheel_speed, judge_fix
from sensors.readings import GnssFix, ImuSample, LaneLines, WheelSample
from sensors.specs import GYRO_DRIFT_TIME, SensorSpecs

FILTER, OLD_WITNESS, YOUNG_WITNESS = range(3)
WITNESS_TERM = 2.5  # s as the young one, and as long again as the old one

# In the order of the states, without the GNSS wander.
START_SIGMAS = (0.05, 0.05, 0.01, 0.5, 0.002, 0.003, 0.005, 0.3)
SLIP_DOUBT = 0.002  # rad per m/s² sideways
TYRE_SOFTENING = 8.0  # how much more that is at the limit of grip
SAMPLING_DOUBT = 0.2  # share of the change in yaw rate between two samples
GAP_YAW_DOUBT, GAP_SPEED_DOUBT = 0.15, 2.0  # per second without readings
TURN_DOUBT = 0.01  # m/√s sideways per rad/s
SKID_DOUBT = 0.3  # rad per unit of skid
WHEEL_SLIP = 0.003  # share of the speed, at the limit of grip
GYRO_AGREEMENT = 0.005  # rad/s
LEAST_NOISE = 0.003

SAFE_FOR_LANES = 1.2  # m; with a larger σ the lines could be those of the next lane
LANE_PATIENCE = 0.6  # s for which lane lines may contradict a filter before it gives way
HEIGHT_SPACING = 3.0  # m driven between two look-ups

# Lines found in pictures fit best some way ahead, and their errors last for several pictures.
CAMERA_LOOK_AHEAD = 7.0  # m
CAMERA_SIGMAS = (0.1, 0.03)  # m, rad
CAMERA_PATIENCE = 3.0  # s


class Localiser:
    def __init__(
        self, road_map: RoadMap, start: Pose, z: float, speed: float, model: response.ResponseModel, specs: SensorSpecs
    ) -> None:
        self._road_map, self._specs, self._step, self._rear_arm = road_map, specs, model.step, model.wheelbase / 2
        self._means = np.tile([*start, speed, 0.0, response.SIDE_SLIP, 1.0, 0.0, 0.0, 0.0], (3, 1)).astype(float)
        sigmas = [*START_SIGMAS, specs.gnss_wander, specs.gnss_wander]
        for state, stated in ((kalman.GYRO_BIAS, specs.gyro_drift), (kalman.WHEEL_SCALE, specs.wheel_scale_error)):
            sigmas[state] = max(sigmas[state], stated)
        self._covariances = np.tile(np.diag(sigmas) ** 2, (3, 1, 1))
        self._bias_walk = specs.gyro_drift * math.sqrt(2 / GYRO_DRIFT_TIME)
        self._wander = (float(specs.gnss_wander), float(specs.gnss_wander_time))
        self._imu: ImuSample | None = None
        self._standing, self._backwards = speed == 0, speed < 0
        self._z, self._height_known_at = z, start[:2]
        self._witness_age = 0.0
        self._contradicted_since = math.inf
        self._lateral_sigma = START_SIGMAS[0]
        self._flat = not np.ptp(road_map.table.z)
        self._matcher = LaneMatcher(road_map, CAMERA_LOOK_AHEAD if specs.camera else 0.0)
        sensor_sigmas = (specs.lane_offset_noise + LEAST_NOISE, specs.lane_heading_noise + LEAST_NOISE)
        self._lane_sigmas = CAMERA_SIGMAS if specs.camera else sensor_sigmas
        self._lane_patience = CAMERA_PATIENCE if specs.camera else LANE_PATIENCE
        self.gyro_check = GyroCheck(model)

    def advance(self, imu: ImuSample, wheels: WheelSample, grip: float) -> None:
        """Moves on to the time of these readings, which must be newer than the last."""
        last, self._imu, self._standing = self._imu, imu, wheels.speed == 0
        self._backwards = wheels.speed < 0
        dt = imu.t - last.t if last else self._step
        self.gyro_check.update(imu, wheels, grip, dt)
        if last:
            self._predict(last, imu, abs(wheels.speed), dt)
        slip = WHEEL_SLIP * abs(wheels.speed) * self.gyro_check.grip_used**2
        apply_wheel_speed(
            self._means, self._covariances, wheels.speed, self._specs.wheel_speed_noise + slip + LEAST_NOISE
        )
        self._witness_age += dt
        if self._witness_age >= WITNESS_TERM:
            self._witness_age = 0.0
            for bank in (self._means, self._covariances):
                bank[OLD_WITNESS], bank[YOUNG_WITNESS] = bank[YOUNG_WITNESS], bank[FILTER]

    def _predict(self, last: ImuSample, imu: ImuSample, speed: float, dt: float) -> None:
        check, left, gyro = self.gyro_check, imu.left_acceleration, (last.yaw_rate + imu.yaw_rate) / 2
        believed = self._means.item(OLD_WITNESS, kalman.GYRO_BIAS)
        bias = check.bias(believed)
        surprise = max(abs(bias - believed) - GYRO_AGREEMENT - self._specs.gyro_noise / 2, 0.0)
        missed = max(dt - self._step, 0.0)  # the readings say nothing of the motion in a gap
        gyro_error = self._specs.gyro_noise + SAMPLING_DOUBT * abs(imu.yaw_rate - last.yaw_rate)
        slip_error = SLIP_DOUBT * abs(left) * (1 + TYRE_SOFTENING * check.grip_used**2) + SKID_DOUBT * check.skid
        doubts = (
            gyro_error * math.sqrt(dt) + surprise + GAP_YAW_DOUBT * missed,
            self._specs.accelerometer_noise * math.sqrt(dt) + GAP_SPEED_DOUBT * missed,
            speed * slip_error + TURN_DOUBT * abs(gyro),
            surprise / SMOOTHING + self._bias_walk,
        )
        motion = (gyro, imu.forward_acceleration, left)
        steps = max(round(dt / self._step), 1)
        for _ in range(steps):
            kalman.predict(self._means, self._covariances, dt / steps, motion, doubts, self._rear_arm, self._wander)
        if surprise:
            apply_gyro_bias(self._means, self._covariances, bias, GYRO_AGREEMENT + 2 * surprise)
        elif self._standing:
            apply_gyro_bias(self._means, self._covariances, imu.yaw_rate, 2 * self._specs.gyro_noise + LEAST_NOISE)

    def misfit(self, fix: GnssFix) -> tuple[float, float]:
        """How far a fix lies from the filter or a witness: in σ, and in metres."""
        return judge_fix(self._means, self._covariances, fix.x, fix.y, self._fresh_error(fix))

    def use_fix(self, fix: GnssFix) -> None:
        apply_fix(self._means, self._covariances, fix.x, fix.y, self._fresh_error(fix))

    def _fresh_error(self, fix: GnssFix) -> float:
        return math.sqrt(max(fix.sigma**2 - self._wander[0] ** 2, LEAST_NOISE**2))

    def forget_recent_fixes(self) -> None:
        for bank in (self._means, self._covariances):
            bank[FILTER] = bank[YOUNG_WITNESS] = bank[OLD_WITNESS]

    def use_lane_lines(self, lines: LaneLines, has_gnss: bool) -> None:
        """Lines that go on contradicting the witnesses win, and so expose a GNSS error that crept in unseen."""
        pose = Pose(*self._means[OLD_WITNESS, :3].tolist())
        match = self._matcher.match(pose, self._z, lines) if self._lateral_sigma < SAFE_FOR_LANES else None
        if match is None:
            self._contradicted_since = math.inf
            return
        insist_from = len(self._means)
        if lines.t - self._contradicted_since > self._lane_patience:
            insist_from = OLD_WITNESS if has_gnss else FILTER
        agreed = apply_lane(self._means, self._covariances, match.seen, match.mapped, self._lane_sigmas, insist_from)
        self._contradicted_since = math.inf if agreed else min(self._contradicted_since, lines.t)

    def estimate(self) -> Estimate:
        """For the time of the last readings."""
        x, y, yaw, speed, bias, _, _, tilt, _, _ = self._means[FILTER].tolist()
        covariance = self._covariances[FILTER, :2, :2].copy()
        (xx, xy), (_, yy) = covariance.tolist()
        cos, sin = math.cos(yaw), math.sin(yaw)
        along = xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin
        self._lateral_sigma = math.sqrt(max(xx + yy - along, 0.0))
        if not self._flat and math.dist((x, y), self._height_known_at) > HEIGHT_SPACING:
            self._follow_height(x, y)
        yaw_rate = acceleration = 0.0
        speed = min(speed, 0.0) if self._backwards else max(speed, 0.0)
        if self._standing:
            speed = 0.0
        elif self._imu:
            yaw_rate = self._imu.yaw_rate - bias
            acceleration = self._imu.forward_acceleration - tilt + self._rear_arm * yaw_rate**2
        return Estimate(
            Pose(x, y, wrap_angle(yaw)), self._z, speed, yaw_rate, acceleration,
            covariance, self._lateral_sigma, math.sqrt(max(along, 0.0)),
        )  # fmt: skip

    def _follow_height(self, x: float, y: float) -> None:
        self._height_known_at = (x, y)
        if place := self._road_map.locate(x, y, None, self._z, False):
            path = self._road_map.lanes[place.lane].path
            self._z = path.z.item(path.index(place.station))
