"""What each fault of an actuator does to the driver's command."""

import math
from collections.abc import Callable

from controllers.vehicle import Command, Vehicle
from scenarios.faults.settings import Fault
from worlds.world import Truth

BIAS_GROWTH_TIME = 5.0  # s

Effect = Callable[[Command, Truth], Command]


def bias_steering(fault: Fault, vehicle: Vehicle) -> Effect:
    def apply(command: Command, truth: Truth) -> Command:
        bias = math.radians(fault.size) * min((truth.t - fault.at) / BIAS_GROWTH_TIME, 1.0)
        return command._replace(steer=min(max(command.steer + bias / vehicle.max_steer, -1.0), 1.0))

    return apply


def jam_steering(fault: Fault, vehicle: Vehicle) -> Effect:
    jammed_at = None

    def apply(command: Command, truth: Truth) -> Command:
        nonlocal jammed_at
        jammed_at = truth.steer_angle if jammed_at is None else jammed_at
        return command._replace(steer=jammed_at / vehicle.max_steer)

    return apply


def fade_brakes(fault: Fault, vehicle: Vehicle) -> Effect:
    return lambda command, truth: command._replace(brake=command.brake * (1 - fault.size))


def cut_drive(fault: Fault, vehicle: Vehicle) -> Effect:
    return lambda command, truth: command._replace(throttle=0.0)


# In the order in which they act.
ACTUATOR_FAULTS: dict[str, Callable[[Fault, Vehicle], Effect]] = {
    "steering_bias": bias_steering,
    "steering_stuck": jam_steering,
    "brake_fade": fade_brakes,
    "propulsion_loss": cut_drive,
}
