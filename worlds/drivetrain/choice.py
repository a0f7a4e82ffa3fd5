"""What a car needs of a drivetrain, and the one that a scenario asks for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from routes.geometry import KMH
from worlds.drivetrain.design import MKZ
from worlds.drivetrain.geared import Geared
from worlds.drivetrain.measured import AUTOWARE, Measured, Measurements
from worlds.drivetrain.settings import DrivetrainSettings


class Drivetrain(Protocol):
    @property
    def gear(self) -> int:
        """0 in neutral, as during a change; -1 in reverse."""

    def select(self, lever: int, speed: float) -> None:
        """At once: -1 is reverse, 0 is neutral, and 1 is a forward gear that fits `speed`."""

    def forces(self, throttle: float, brake: float, speed: float, dt: float) -> tuple[float, float]:
        """Moves on by `dt`. Gives the push on the car, forwards positive, and the force of the brakes."""


def drivetrain_for(
    settings: DrivetrainSettings, mass: float, speed: float, losses: Callable[[float], float]
) -> Drivetrain | None:
    """Ready to drive on at `speed`. None for the direct motor, which is part of the car's own equations."""
    grab_speed = settings.grab_speed_kmh * KMH
    if settings.kind == "carla":
        design = MKZ.scaled(settings.torque, settings.damping, settings.inertia, settings.ratios, settings.brakes)
        geared = Geared(replace(design, shift_time=settings.shift_time, grab_speed=grab_speed), mass)
        geared.wind_up(speed)
        return geared
    if settings.kind == "table":
        speeds = tuple(speed_kmh * KMH for speed_kmh in settings.speeds_kmh)
        table = Measurements(settings.pedals, speeds, settings.accelerations) if settings.pedals else AUTOWARE
        return Measured(table, mass, grab_speed, losses)
    return None
