"""From the limits in force to the pedals, and from the planned poses to the steering wheel."""

from app.driver.situation import TYPICAL_MASS, Situation
from controllers.settings import DriverSettings
from controllers.speed_control import FULL_BRAKE, STANDSTILL, SpeedController
from controllers.speed_planning import Limit
from controllers.steering import PidSteering, StanleySteering, TrackingError


class Motion:
    def __init__(self, situation: Situation, settings: DriverSettings, step: float) -> None:
        self._now = situation
        vehicle = situation.vehicle
        self._speed = SpeedController(settings.speed_pid, step)
        self._steering = (
            StanleySteering(vehicle)
            if settings.steering == "stanley"
            else PidSteering(settings.steer_pid, vehicle, step)
        )
        self.error = TrackingError(0.0, 0.0, 0.0)
        self.target_speed = 0.0

    def measure(self) -> None:
        now, course = self._now, self._now.course
        self.error = course.trajectory.error(course.s, course.offset, now.pose.yaw, now.speed)

    def steer(self) -> float:
        """A share of the steering range."""
        now = self._now
        self.measure()
        angle = self._steering.angle(self.error, now.speed) - now.perception.steering_bias
        return min(max(angle / now.vehicle.max_steer, -1.0), 1.0)

    def pedals(self, wanted: float, limit: Limit) -> tuple[float, float]:
        """Throttle and brake for the speed that the chart wants, as far as `limit` allows."""
        now = self._now
        self._speed.brake_gain = max(now.perception.brake_gain * TYPICAL_MASS / now.vehicle.mass, 0.05)
        if limit.strictness >= max(wanted, now.speed - now.braking):
            self.target_speed = wanted
            return self._speed.pedals(wanted, now.speed, 0.0, -now.braking, now.acceleration)
        self.target_speed = min(limit.speed, wanted)
        # A limit that only names a speed is met by planned braking; one with a place to meet it at, by what it takes.
        lowest = (
            -min(now.firm_braking, 2 * FULL_BRAKE)
            if limit.acceleration < 0
            else -max(now.braking, 0.8 * now.firm_braking)
        )
        return self._speed.pedals(limit.speed, now.speed, max(limit.acceleration, lowest), lowest, now.acceleration)

    def restrain(self, throttle: float, brake: float, limit: Limit) -> tuple[float, float]:
        """The chart's own pedals, unless `limit` needs less throttle or more brake."""
        now = self._now
        if brake and not throttle and now.speed < STANDSTILL:
            self.target_speed = 0.0
            return throttle, brake
        if limit.strictness > now.speed + now.acceleration:
            self.target_speed = now.cruise_speed
            return throttle, brake
        most_throttle, least_brake = self.pedals(now.speed + now.acceleration, limit)
        self.target_speed = min(self.target_speed, now.cruise_speed)
        return min(throttle, most_throttle), max(brake, least_brake)
