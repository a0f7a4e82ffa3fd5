"""A car that is driven by pedals and a steering wheel."""

import math
from collections import deque

import numpy as np

from controllers.vehicle import Command
from routes.geometry import Pose
from worlds.builtin import dynamics
from worlds.settings import VehicleSettings
from worlds.world import Scene


class Car:
    """`state` has the columns of `dynamics`."""

    def __init__(self, settings: VehicleSettings, pose: Pose, speed: float = 0.0) -> None:
        self.state = np.zeros(dynamics.STATE_SIZE)
        self.state[: dynamics.FORWARD + 1] = (*pose, speed)
        self.refit(settings)

    def refit(self, settings: VehicleSettings) -> None:
        self.settings = settings
        self._max_steer = math.radians(settings.max_steer_deg)
        inertia = settings.mass * (settings.length**2 + settings.width**2) / 12
        forces = (settings.drive_force, settings.power_kw * 1000, settings.brake_force)
        actuators = (
            math.radians(settings.steer_rate_deg),
            settings.throttle_lag,
            settings.brake_lag,
            settings.steer_lag,
        )
        self._parameters = np.array((settings.mass, inertia, settings.wheelbase, *forces, *actuators))

    def drive(self, throttle: float, brake: float, steer: float, grip: float, duration: float) -> None:
        """`steer` is a share of full lock, left positive. A negative throttle drives backwards."""
        dynamics.advance(self.state, self._parameters, throttle, brake, steer * self._max_steer, grip, duration)


class Linkage:
    """What lies between a command and the car: dead time, the road's disturbances and the end stops."""

    def __init__(self, dead_time: float, step: float) -> None:
        self._under_way = deque([Command()] * round(dead_time / step))

    def pass_on(self, command: Command, scene: Scene) -> tuple[float, float, float]:
        """The throttle, brake and steering that reach the car in this step."""
        self._under_way.append(command)
        command = self._under_way.popleft()
        return (
            _within(command.throttle + scene.throttle_disturbance, 0.0, 1.0),
            _within(command.brake, 0.0, 1.0),
            _within(command.steer + scene.steer_disturbance, -1.0, 1.0),
        )


def _within(value: float, least: float, most: float) -> float:
    if least <= value <= most:
        return float(value)
    return most if value > most else least if value < least else 0.0  # NaN does nothing
