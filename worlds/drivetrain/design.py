"""The figures of an engine, a gearbox and brakes, as PhysX takes them, and those estimated for CARLA's Lincoln MKZ."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

RPM = math.tau / 60  # rad/s

Curve = tuple[tuple[float, float], ...]


def on_curve(curve: Curve, x: float) -> float:
    """Straight between the points, and level beyond them."""
    if x <= curve[0][0]:
        return curve[0][1]
    for (left, before), (right, after) in pairwise(curve):
        if x < right:
            return before + (after - before) * (x - left) / (right - left)
    return curve[-1][1]


class Gear(NamedTuple):
    ratio: float
    down: float = 0.5  # share of the engine's top speed below which the automatic box shifts down
    up: float = 0.65


@dataclass(frozen=True)
class Design:
    """The defaults are PhysX's."""

    torque_curve: Curve  # rpm, Nm
    max_rpm: float
    gears: tuple[Gear, ...]
    final_ratio: float
    wheel_radius: float  # m
    brake_torque: float  # Nm, of all wheels together
    inertia: float = 1.0  # of the engine, kg m²
    damping_full_throttle: float = 0.15  # Nm per rad/s
    damping_in_gear: float = 2.0  # with no throttle
    damping_in_neutral: float = 0.35
    clutch_strength: float = 10.0  # Nm per rad/s of slip
    shift_time: float = 0.5  # s in neutral
    grab_speed: float = 1.0  # m/s

    def reduction(self, gear: int) -> float:
        """Radians of the engine per metre driven. Reverse is as low as first."""
        if gear == 0:
            return 0.0
        return math.copysign(self.gears[abs(gear) - 1].ratio, gear) * self.final_ratio / self.wheel_radius

    def scaled(self, torque: float, damping: float, inertia: float, ratios: float, brakes: float) -> "Design":
        return replace(
            self,
            torque_curve=tuple((rpm, newton_metres * torque) for rpm, newton_metres in self.torque_curve),
            damping_full_throttle=self.damping_full_throttle * damping,
            damping_in_gear=self.damping_in_gear * damping,
            damping_in_neutral=self.damping_in_neutral * damping,
            inertia=self.inertia * inertia,
            final_ratio=self.final_ratio * ratios,
            brake_torque=self.brake_torque * brakes,
        )


# The top speed, final ratio, wheels and brakes are as CARLA reports them. The rest is fitted to accelerations that were
# measured on a real server, which fit only if the car is in second gear by 20 km/h and in third by 50.
MKZ = Design(
    torque_curve=((0.0, 350.0), (1600.0, 480.0), (2900.0, 680.0), (4500.0, 640.0), (6500.0, 350.0)),
    max_rpm=6500.0,
    gears=(Gear(4.58, 0.13, 0.29), Gear(2.75, 0.13, 0.41), *(Gear(r, 0.2, 0.46) for r in (1.76, 1.3, 1.0, 0.75))),
    final_ratio=3.21,
    wheel_radius=0.355,
    brake_torque=4000.0,
    inertia=0.8,
)
