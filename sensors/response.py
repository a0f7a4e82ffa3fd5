"""What a healthy car does with the driver's demands. Cars differ, so each response is a range from quick to slow."""

import math
from collections import deque
from typing import NamedTuple, Protocol

GRAVITY = 9.81

# Of ordinary tyres.
UNDERSTEER = 0.0017  # rad per m/s²
SIDE_SLIP = 0.007  # rad of the rear tyres per m/s²

# A healthy vehicle may be as slow as this, or slower than its description by these factors.
SLOW_DEAD_TIME, SLOW_THROTTLE_LAG, SLOW_BRAKE_LAG, SLOW_STEER_LAG = 0.2, 0.25, 0.12, 0.12  # s
SLOW_STEER_RATE = math.radians(30)
SLOWER_PEDALS, SLOWER_STEERING = 1.2, 1.5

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


class Felt(NamedTuple):
    """How a healthy vehicle answered a steady demand."""

    speed: float
    gear: int
    throttle: float
    brake: float
    acceleration: float  # as an accelerometer feels it
    steer_angle: float
    yaw_rate: float
    left_acceleration: float


class PedalResponse(Protocol):
    """In m/s² on level ground. The acceleration is `coasting` plus `thrust` less `braking`."""

    scatter: float  # how well that is known; 0 where it comes from the vehicle's description

    def coasting(self, speed: float, gear: int) -> float: ...

    def thrust(self, speed: float, throttle: float, gear: int) -> float: ...

    def braking(self, brake: float, gear: int) -> float: ...


class ResponseModel:
    def __init__(self, wheelbase: float, pedals: PedalResponse, lags: Lags, step: float) -> None:
        self.wheelbase, self.pedals, self.lags, self.step = wheelbase, pedals, lags, step
        self.dead_steps = math.ceil(max(SLOW_DEAD_TIME, SLOWER_PEDALS * lags.dead_time) / step - 1e-9)
        slowest = (
            max(SLOW_THROTTLE_LAG, SLOWER_PEDALS * lags.throttle),
            max(SLOW_BRAKE_LAG, SLOWER_PEDALS * lags.brake),
            max(SLOW_STEER_LAG, SLOWER_STEERING * lags.steer),
        )
        self._shares = [share_closed(step, lag) for lag in slowest]
        self._fastest_turn = min(SLOW_STEER_RATE, lags.steer_rate / SLOWER_STEERING) * step
        kept = round(MEMORY / step) + self.dead_steps + 1
        self._history = deque([Expectation(Demand(), Demand())] * kept, kept)

    def record(self, demand: Demand) -> None:
        """Call it once a step, with the demand that has just acted."""
        arriving, (throttle, brake, steer) = self._history[-self.dead_steps].quick, self._history[-1].slow
        throttle_share, brake_share, steer_share = self._shares
        fastest_turn = self._fastest_turn
        slow = Demand(
            throttle + (arriving.throttle - throttle) * throttle_share,
            brake + (arriving.brake - brake) * brake_share,
            steer + min(max((arriving.steer_angle - steer) * steer_share, -fastest_turn), fastest_turn),
        )
        self._history.append(Expectation(demand, slow))

    def expectation(self, steps_ago: int) -> Expectation:
        return self._history[max(-1 - steps_ago, -len(self._history))]

    def acceleration(self, speed: float, throttle: float, brake: float, gear: int, brakes_left: float) -> float:
        pedals = self.pedals
        driven = pedals.coasting(speed, gear) + pedals.thrust(speed, throttle, gear)
        return driven - pedals.braking(brake, gear) * brakes_left

    def steady_yaw_rate(self, speed: float, steer_angle: float) -> float:
        return speed * math.tan(steer_angle) / (self.wheelbase + UNDERSTEER * speed * speed)


def share_closed(dt: float, time_constant: float) -> float:
    """How much of the way to its input a first-order lag goes in `dt`."""
    return 1.0 - math.exp(-dt / time_constant) if time_constant > 0 else 1.0
