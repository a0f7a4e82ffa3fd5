"""The one layer that knows the vehicle: from an acceleration and a curvature to its pedals and wheel."""

import math

from controllers.pedals.model import PedalModel
from controllers.vehicle import Vehicle
from sensors.response import UNDERSTEER, Felt

NEARLY_AT_REST = 0.4  # m/s
LEAST_BRAKES = 0.05

LONGEST_CHANGE, ENGAGING_TIME = 1.0, 0.2  # s in neutral, and after it
CHANGE_DOWN_BRAKING = 2.0  # m/s², as a mean over the change
URGENT = 3.5  # m/s²

MOST_UNDERSTEER = 0.004  # rad per m/s² sideways
STEERING_LEARNING_TIME = 3.0  # s
SHOWS_UNDERSTEER_FROM = (10.0, 0.5)  # m/s, and m/s² sideways
STEADY_TURN = 0.1  # share by which the gyro and the accelerometer may differ


class Actuation:
    """The driver calls `note_gear` once a step, and keeps `climb` and `brakes_left` up to date."""

    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.model = PedalModel(vehicle.pedals)
        self.understeer = UNDERSTEER
        self.gear = 1  # the last that was engaged
        self.climb = 0.0  # m/s² that the slope takes away
        self.brakes_left = 1.0  # share of their force
        self._in_neutral_for, self._engaged_for = 0.0, math.inf
        self._asked_in_gear = 0.0

    @property
    def in_gear(self) -> bool:
        """With no change under way."""
        return self._engaged_for > ENGAGING_TIME

    def note_gear(self, gear: int, dt: float) -> None:
        self._in_neutral_for, self._engaged_for = (
            (0.0, self._engaged_for + dt) if gear else (self._in_neutral_for + dt, 0.0)
        )
        self.gear = gear or self.gear

    def pedals(self, acceleration: float, speed: float) -> tuple[float, float]:
        """Throttle and brake."""
        brakes = max(self.brakes_left, LEAST_BRAKES)
        if acceleration < 0 and speed < NEARLY_AT_REST:  # only the brake holds a car, whichever way the road slopes
            return 0.0, self.model.pedals(acceleration - abs(self.climb), 0.0, self.gear, brakes)[1]
        # A change down slows the car as it winds the engine up. Braking through it as well would be a jolt.
        rides_out_a_change = not self.in_gear and self._in_neutral_for < LONGEST_CHANGE and acceleration > -URGENT
        if rides_out_a_change:
            acceleration = max(acceleration, min(self._asked_in_gear, 0.0))
        else:
            self._asked_in_gear = acceleration
        if self._in_neutral_for:
            left_to_the_change = CHANGE_DOWN_BRAKING if rides_out_a_change else 0.0
            if brake := self.model.pedals(acceleration + self.climb + left_to_the_change, speed, 0, brakes)[1]:
                return 0.0, brake
        return self.model.pedals(acceleration + self.climb, speed, self.gear, brakes)

    def most_acceleration(self, speed: float) -> float:
        return self.model.coasting(speed, self.gear) + self.model.thrust(speed, 1.0, self.gear) - self.climb

    def wheel_angle(self, curvature: float, speed: float) -> float:
        return math.atan(curvature * (self.vehicle.wheelbase + self.understeer * speed**2))

    def learn(self, felt: Felt, dt: float) -> None:
        self.model.learn(felt, dt)
        speed, sideways = felt.speed, felt.speed * felt.yaw_rate
        steady = abs(felt.left_acceleration - sideways) < STEADY_TURN * abs(sideways)
        if steady and speed > SHOWS_UNDERSTEER_FROM[0] and abs(sideways) > SHOWS_UNDERSTEER_FROM[1]:
            shown = (math.tan(felt.steer_angle) - self.vehicle.wheelbase * felt.yaw_rate / speed) / sideways
            self.understeer += (shown - self.understeer) * dt / STEERING_LEARNING_TIME
            self.understeer = min(max(self.understeer, 0.0), MOST_UNDERSTEER)
