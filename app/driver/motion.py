"""From the limits in force to an acceleration, and from the planned poses to a curvature."""

from app.driver.situation import Situation
from controllers.actuation import Actuation
from controllers.pedals.table import DEFAULT_CAR
from controllers.settings import DriverSettings
from controllers.speed_control import STANDSTILL, SpeedController
from controllers.speed_planning import Limit
from controllers.steering import PidSteering, StanleySteering, TrackingError
from sensors.response import GRAVITY

SLOPE_OVER = 3.0  # m either side
SLOPE_AHEAD = 0.25  # s, which the pedals take to act
HARDEST_REQUEST = 16.0  # m/s²
BEYOND_REACH = 0.3  # m/s² asked beyond the motor's reach, so that the throttle is fully open


class Motion:
    def __init__(self, situation: Situation, actuation: Actuation, settings: DriverSettings, step: float) -> None:
        self._now, self._actuation, self._step = situation, actuation, step
        vehicle = situation.vehicle
        self._speed = SpeedController(settings.speed_pid, step)
        self._steering = (
            StanleySteering(vehicle)
            if settings.steering == "stanley"
            else PidSteering(settings.steer_pid, vehicle, step)
        )
        self.error = TrackingError(0.0, 0.0, 0.0)
        self.target_speed = 0.0

    def update(self) -> None:
        """Tells the vehicle's layer what this step's readings and the map say."""
        now, actuation, wheels = self._now, self._actuation, self._now.readings.wheels
        if wheels:
            actuation.note_gear(wheels.gear, self._step)
        path, s = now.course.path, now.course.s + SLOPE_AHEAD * now.speed
        behind, ahead = path.index(s - SLOPE_OVER), path.index(s + SLOPE_OVER)
        actuation.climb = GRAVITY * (path.z.item(ahead) - path.z.item(behind)) / (max(ahead - behind, 1) * path.spacing)
        actuation.brakes_left = now.perception.brake_gain
        if felt := now.perception.felt:
            actuation.learn(felt, self._step)

    def measure(self) -> None:
        now, course = self._now, self._now.course
        self.error = course.trajectory.error(course.s, course.offset, now.pose.yaw, now.speed)

    def steer(self) -> float:
        """A share of the steering range."""
        now = self._now
        self.measure()
        angle = self._actuation.wheel_angle(self._steering.curvature(self.error, now.speed), now.speed)
        return min(max((angle - now.perception.steering_bias) / now.vehicle.max_steer, -1.0), 1.0)

    def acceleration(self, wanted: float, limit: Limit) -> float:
        """For the speed that the chart wants, as far as `limit` allows."""
        now, in_gear = self._now, self._actuation.in_gear
        highest = min(now.eagerness, self._actuation.most_acceleration(now.speed) + BEYOND_REACH)
        if limit.strictness >= max(wanted, now.speed - now.braking):
            self.target_speed = wanted
            return self._speed.acceleration(wanted, now.speed, 0.0, -now.braking, highest, in_gear)
        self.target_speed = min(limit.speed, wanted)
        # A limit that only names a speed is met by planned braking; one with a place to meet it at, by what it takes.
        lowest = (
            -min(now.firm_braking, HARDEST_REQUEST)
            if limit.acceleration < 0
            else -max(now.braking, 0.8 * now.firm_braking)
        )
        feed_forward = max(limit.acceleration, lowest)
        return self._speed.acceleration(limit.speed, now.speed, feed_forward, lowest, highest, in_gear)

    def restrain(self, throttle: float, brake: float, limit: Limit) -> float:
        """What the chart's own pedals would give the default car here, unless `limit` needs less."""
        now = self._now
        own = DEFAULT_CAR.acceleration(now.speed, throttle, brake)
        if brake and not throttle and now.speed < STANDSTILL:
            self.target_speed = 0.0
            return own
        if limit.strictness > now.speed + now.eagerness:
            self.target_speed = now.cruise_speed
            return own
        most = self.acceleration(now.speed + now.eagerness, limit)
        self.target_speed = min(self.target_speed, now.cruise_speed)
        return min(own, most)
