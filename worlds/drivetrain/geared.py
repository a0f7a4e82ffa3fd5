"""PhysX's engine, which has no idle and brakes by its own damping, behind a clutch that always slips a little."""

import math

from worlds.drivetrain.design import RPM, Design, on_curve
from worlds.drivetrain.gearbox import FIRST, NEUTRAL, Gearbox
from worlds.drivetrain.pedals import Pedals


class Geared:
    """It is made as CARLA spawns a car: in neutral, with the engine at rest."""

    def __init__(self, design: Design, mass: float) -> None:
        self.design, self._mass = design, mass
        self.gearbox, self.pedals = Gearbox(design), Pedals()
        self.engine_speed = 0.0  # rad/s

    @property
    def gear(self) -> int:
        return self.gearbox.gear

    def wind_up(self, speed: float) -> None:
        """As if it had been driven up to `speed`."""
        self.gearbox.engage_for(speed)
        self.engine_speed = min(max(speed * self.design.reduction(self.gear), 0.0), self.design.max_rpm * RPM)

    def select(self, lever: int, speed: float) -> None:
        self.gearbox.is_automatic = lever == FIRST
        if lever == FIRST:
            self.wind_up(speed)
        else:
            self.gearbox.engage(lever)

    def forces(self, throttle: float, brake: float, speed: float, dt: float) -> tuple[float, float]:
        """Moves on by `dt`. Gives the push on the car, forwards positive, and the force of the brakes."""
        design, pedals, gearbox = self.design, self.pedals, self.gearbox
        pedals.press(throttle, brake, dt)
        gearbox.advance(self.engine_speed, dt)
        push = self._turn(0.0 if gearbox.is_shifting and gearbox.is_automatic else pedals.throttle, speed, dt)
        if pedals.lock_the_wheels(speed, design.grab_speed):
            return push, math.inf
        return push, pedals.brake * design.brake_torque / design.wheel_radius

    def _turn(self, throttle: float, speed: float, dt: float) -> float:
        """Engine and car are stepped together by backward Euler, for the clutch between them is stiff."""
        design, gear = self.design, self.gearbox.gear
        closed = design.damping_in_neutral if gear == NEUTRAL else design.damping_in_gear
        damping = closed + (design.damping_full_throttle - closed) * throttle
        torque = throttle * on_curve(design.torque_curve, self.engine_speed / RPM)
        reduction, clutch = design.reduction(gear), 0.0 if gear == NEUTRAL else design.clutch_strength
        clutch /= 1 + clutch * reduction**2 * dt / self._mass  # the car gives way within the step
        driven, inertia = reduction * speed, design.inertia / dt
        free = (inertia * self.engine_speed + torque + clutch * driven) / (inertia + damping + clutch)
        self.engine_speed = min(max(free, 0.0), design.max_rpm * RPM)
        return clutch * (self.engine_speed - driven) * reduction
