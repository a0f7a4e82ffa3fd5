"""A drivetrain that is known only by a measured table of accelerations."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from typing import NamedTuple

from worlds.drivetrain.gearbox import FIRST, NEUTRAL
from worlds.drivetrain.pedals import Pedals


class Measurements(NamedTuple):
    pedals: Sequence[float]  # rising; the brake is negative
    speeds: Sequence[float]  # rising
    accelerations: Sequence[Sequence[float]]  # on level ground; a row for each pedal

    def acceleration(self, pedal: float, speed: float) -> float:
        """Beyond the table, the trend goes on with the pedal, and not with the speed."""
        row, further = _between(self.pedals, pedal)
        column, faster = _between(self.speeds, min(max(speed, self.speeds[0]), self.speeds[-1]))
        less, more = (
            values[column] + faster * (values[column + 1] - values[column])
            for values in self.accelerations[row : row + 2]
        )
        return less + further * (more - less)


def _between(points: Sequence[float], value: float) -> tuple[int, float]:
    index = min(max(bisect(points, value) - 1, 0), len(points) - 2)
    return index, (value - points[index]) / (points[index + 1] - points[index])


class Measured:
    """The table includes the car's `losses` to rolling and air, so they are added back to its forces."""

    def __init__(self, table: Measurements, mass: float, grab_speed: float, losses: Callable[[float], float]) -> None:
        self._table, self._mass, self._grab_speed, self._losses = table, mass, grab_speed, losses
        self._pedals = Pedals()
        self.gear = FIRST

    def select(self, lever: int, speed: float) -> None:
        self.gear = lever

    def forces(self, throttle: float, brake: float, speed: float, dt: float) -> tuple[float, float]:
        pedals, table = self._pedals, self._table
        pedals.press(throttle, brake, dt)
        if pedals.lock_the_wheels(speed, self._grab_speed):
            return 0.0, math.inf
        speed = min(abs(speed), table.speeds[-1])
        if self.gear == NEUTRAL:
            return 0.0, max(
                self._mass * (table.acceleration(0.0, speed) - table.acceleration(-pedals.brake, speed)), 0.0
            )
        force = self._mass * table.acceleration(pedals.throttle - pedals.brake, speed) + self._losses(speed)
        if force > 0 and pedals.throttle > pedals.brake:
            return force * self.gear, 0.0
        return 0.0, max(-force, 0.0)


# The figures of accel_map.csv and brake_map.csv, which the Autoware project measured on its car in CARLA
# (autoware_carla_interface, Apache-2.0), to two decimals.
AUTOWARE = Measurements(
    pedals=tuple(tenths / 10 for tenths in range(-8, 6)),
    speeds=tuple(speed_kmh / 3.6 for speed_kmh in range(0, 51, 5)),
    accelerations=(
        (-2.18, -2.20, -2.70, -2.80, -2.90, -2.95, -2.95, -2.95, -2.95, -2.95, -2.96),
        (-1.51, -1.53, -1.88, -2.08, -2.13, -2.13, -2.13, -2.13, -2.13, -2.14, -2.14),
        (-1.50, -1.52, -1.87, -2.07, -2.12, -2.12, -2.12, -2.12, -2.12, -2.13, -2.13),
        (-1.49, -1.51, -1.86, -2.06, -2.11, -2.11, -2.11, -2.11, -2.11, -2.12, -2.12),
        (-1.48, -1.50, -1.85, -2.05, -2.10, -2.10, -2.10, -2.10, -2.10, -2.11, -2.11),
        (-1.00, -1.04, -1.48, -1.55, -1.57, -1.59, -1.61, -1.63, -1.63, -1.63, -1.63),
        (-0.38, -0.41, -0.75, -0.80, -0.82, -0.85, -0.87, -0.89, -0.91, -0.94, -0.96),
        (0.09, -0.23, -0.54, -0.54, -0.54, -0.54, -0.54, -0.54, -0.54, -0.54, -0.54),
        (0.09, -0.20, -0.49, -0.49, -0.49, -0.49, -0.49, -0.49, -0.50, -0.50, -0.50),
        (0.17, 0.17, -0.09, -0.24, -0.24, -0.25, -0.25, -0.25, -0.25, -0.25, -0.28),
        (0.94, 0.46, 0.19, 0.00, -0.10, -0.10, -0.10, -0.10, -0.10, -0.11, -0.11),
        (1.75, 1.33, 0.78, 0.78, 0.78, 0.78, 0.78, 0.77, 0.72, 0.64, 0.58),
        (2.65, 2.48, 2.30, 2.13, 1.95, 1.75, 1.58, 1.45, 1.32, 1.20, 1.10),
        (3.30, 3.25, 3.12, 2.92, 2.68, 2.35, 2.17, 1.98, 1.88, 1.73, 1.61),
    ),
)
