"""The longitudinal PID, from a target speed to the pedals."""

from controllers.pid import Pid
from controllers.settings import Gains

# What the pedals of a typical car give. The PID makes up the difference on any other.
FULL_THROTTLE = 3.5  # m/s²
FULL_BRAKE = 8.0  # m/s²
ROLLING_LOSS = 0.12  # m/s²
DRAG_LOSS = 0.00026  # m/s² per (m/s)²

STANDSTILL = 0.1  # m/s
HOLDING_BRAKE = 0.25
INTEGRAL_BAND = 0.35  # m/s
RATE_SMOOTHING = 0.3  # s


def coasting_loss(speed: float) -> float:
    """The deceleration with both pedals released."""
    return ROLLING_LOSS + DRAG_LOSS * speed**2


class SpeedController:
    def __init__(self, gains: Gains, step: float) -> None:
        self._pid = Pid(gains, INTEGRAL_BAND)
        self._step = step
        self._last_speed: float | None = None
        self._acceleration = 0.0
        self.brake_gain = 1.0  # the share of its braking that the car has left

    def pedals(
        self,
        target: float,
        speed: float,
        feed_forward: float = 0.0,
        lowest: float = -FULL_BRAKE,
        highest: float = FULL_THROTTLE,
    ) -> tuple[float, float]:
        """Throttle and brake, for an acceleration between `lowest` and `highest`."""
        if self._last_speed is not None:
            measured = (speed - self._last_speed) / self._step
            self._acceleration += (measured - self._acceleration) * self._step / (RATE_SMOOTHING + self._step)
        self._last_speed = speed
        if target < STANDSTILL and speed < 4 * STANDSTILL:
            self._pid.integral = 0.0
            return 0.0, min(max(HOLDING_BRAKE, -feed_forward / FULL_BRAKE) / self.brake_gain, 1.0)

        # While a plan changes the speed, the error comes from lag, and must not be learned as a load.
        elapsed = self._step if abs(feed_forward) < ROLLING_LOSS else 0.0
        error_rate = feed_forward - self._acceleration
        correction = self._pid.update(
            target - speed, error_rate, elapsed, lowest - feed_forward, highest - feed_forward
        )
        effort = feed_forward + correction + coasting_loss(speed)
        if effort >= 0:
            return min(effort / FULL_THROTTLE, 1.0), 0.0
        return 0.0, min(-effort / (FULL_BRAKE * self.brake_gain), 1.0)
