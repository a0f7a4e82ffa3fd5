"""What PhysX builds from a physics control: a drivetrain, steering and tyres under a body."""

import math
from typing import NamedTuple

import numpy as np

from routes.geometry import KMH
from sensors.road_users import Size
from worlds.builtin import dynamics
from worlds.drivetrain.design import on_curve
from worlds.drivetrain.gearbox import FIRST, REVERSE
from worlds.drivetrain.geared import Geared
from worlds.drivetrain.pedals import slewed
from worlds.server.physics import DRAG_COEFFICIENT, Physics

STEERING_OUTWARDS, STEERING_BACK = 2.5, 5.0  # full locks a second
CORNERING_STIFFNESS = 8.4  # axle loads per radian; measured on the MKZ, and nearly the same on both axles
WHEELS_SHARE = 0.025  # of the mass, for which the spinning of the wheels counts


class Control(NamedTuple):
    throttle: float = 0.0
    steer: float = 0.0  # right positive
    brake: float = 0.0
    hand_brake: bool = False
    reverse: bool = False
    manual_gear_shift: bool = False
    gear: int = 0


class RunningGear:
    """It is made at rest and in neutral. `state` has the columns of `dynamics`, in the map's frame."""

    def __init__(self, physics: Physics, size: Size) -> None:
        self._physics, self._engine = physics, Geared(physics.design, physics.mass)
        self.state = np.zeros(dynamics.STATE_SIZE)
        self._parameters = dynamics.parameters(
            physics.mass, size.length, size.width, physics.wheelbase,
            stiffnesses=(CORNERING_STIFFNESS, CORNERING_STIFFNESS),
            drag=dynamics.DRAG * physics.drag_coefficient / DRAG_COEFFICIENT,
        )  # fmt: skip
        self._hand_brake = sum(wheel.hand_brake_torque for wheel in physics.wheels) / physics.design.wheel_radius
        self._grip = physics.grip
        self._steer = self._inner_angle = self._wheel_speed = 0.0

    def select_gear(self, control: Control, was_reversing: bool) -> int:
        """Only a change of `reverse`, or a manual shift, engages one at once. Returns the gear that is in."""
        gearbox = self._engine.gearbox
        if control.reverse != was_reversing:
            gearbox.is_automatic = not control.reverse
            gearbox.engage(REVERSE if control.reverse else FIRST)
        else:
            gearbox.is_automatic = not control.manual_gear_shift
            if control.manual_gear_shift:
                gearbox.engage(control.gear)
        return gearbox.gear

    def lock_at(self, speed: float) -> float:
        """The greatest angle of the inner wheel."""
        physics = self._physics
        return math.radians(physics.wheels[0].lock_deg) * on_curve(physics.steering_curve, abs(speed) / KMH)

    def wheel_angle(self, side: int) -> float:
        """Of the front wheel on the left (-1), on the right (1), or midway (0). Right positive."""
        inner, physics = self._inner_angle, self._physics
        further_out = (1 - side * math.copysign(1, inner)) * physics.track / 2 / physics.wheelbase
        return math.atan2(math.sin(inner), math.cos(inner) + abs(math.sin(inner)) * further_out)

    def drive(self, control: Control, climb: float, is_grounded: bool, duration: float) -> None:
        """Moves `state` on. `climb` is the sine of the slope."""
        state = self.state
        self._steer = slewed(self._steer, control.steer, STEERING_OUTWARDS * duration, STEERING_BACK * duration)
        self._inner_angle = self._steer * self.lock_at(state.item(dynamics.FORWARD))
        if not is_grounded:
            self._engine.forces(control.throttle, control.brake, self._wheel_speed, duration)
            dynamics.fly(state, duration)
            return
        # A body that was pushed has yet to bring its wheels up to speed.
        state[dynamics.FORWARD] += WHEELS_SHARE * (self._wheel_speed - state[dynamics.FORWARD])
        substeps, angle = dynamics.substeps_in(duration), -self.wheel_angle(0)
        dt, forward_sum, left_sum = duration / substeps, 0.0, 0.0
        for _ in range(substeps):
            push, braking = self._engine.forces(control.throttle, control.brake, state.item(dynamics.FORWARD), dt)
            braking += self._hand_brake * control.hand_brake
            forward, left = dynamics.roll(state, self._parameters, push, braking, angle, self._grip, climb, dt)
            forward_sum += forward
            left_sum += left
        dynamics.close_step(state, forward_sum, left_sum, duration)
        self._wheel_speed = state.item(dynamics.FORWARD)
