"""The feed-forward table of one vehicle: its acceleration on level ground, by gear, speed and pedal."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from sensors.response import GRAVITY

SPEEDS = tuple(float(speed) for speed in range(71))  # m/s
THROTTLES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0)
BRAKES = (0.0, 0.1, 0.2, 0.3, 0.6, 1.0)

ROLLING_LOSS = 0.012 * GRAVITY  # m/s², of tyres on asphalt
DRAG = 0.4  # N per (m/s)²
SLOWING_TO_A_STOP = 3.0  # m/s; here an engine no longer helps the brakes

Curve = tuple[float, ...]


@dataclass(frozen=True)
class GearTable:
    """In m/s². The acceleration is `coasting` plus `thrust` less `braking`."""

    coasting: Curve  # at each of SPEEDS, with both pedals released
    thrust: tuple[Curve, ...]  # at each of SPEEDS and THROTTLES
    braking: Curve  # at each of BRAKES
    from_speed: float = 0.0  # below it the gearbox changes down

    def coasting_at(self, speed: float) -> float:
        index, share = _between_speeds(speed)
        return self.coasting[index] + share * (self.coasting[index + 1] - self.coasting[index])

    def thrusts_at(self, speed: float) -> list[float]:
        index, share = _between_speeds(speed)
        return [low + share * (high - low) for low, high in zip(*self.thrust[index : index + 2], strict=True)]

    def thrust_at(self, speed: float, throttle: float) -> float:
        return interpolate(throttle, THROTTLES, self.thrusts_at(speed)) if throttle > 0 else 0.0

    def braking_at(self, brake: float) -> float:
        return interpolate(brake, BRAKES, self.braking) if brake > 0 else 0.0


@dataclass(frozen=True)
class PedalTable:
    gears: tuple[GearTable, ...]  # from first upwards
    scatter: float = 0.0  # m/s² by which the calibration's samples missed the table; 0 for a described vehicle

    def gear(self, number: int) -> GearTable:
        """0 is neutral. Reverse is taken for first, and a gear that was never measured for the highest that was."""
        if number == 0:
            return self._neutral
        return self.gears[min(max(number, 1), len(self.gears)) - 1]

    def acceleration(self, speed: float, throttle: float, brake: float, gear: int = 1) -> float:
        table = self.gear(gear)
        return table.coasting_at(speed) + table.thrust_at(speed, throttle) - table.braking_at(brake)

    def gear_at(self, speed: float) -> int:
        """The highest gear that the vehicle holds at this speed."""
        return max((number for number, gear in enumerate(self.gears, 1) if gear.from_speed <= speed), default=1)

    def most_acceleration(self, speed: float) -> float:
        return self.acceleration(speed, 1.0, 0.0, self.gear_at(speed))

    def coasting_distance(self, speed: float, down_to: float = 0.0) -> float:
        """Metres that it rolls in neutral on level ground."""
        return max(interpolate(speed, SPEEDS, self._rolled) - interpolate(down_to, SPEEDS, self._rolled), 0.0)

    @cached_property
    def _neutral(self) -> GearTable:
        """With a gearbox it rolls as any car does, and brakes as in its highest gear."""
        top = self.gears[-1]
        return top if len(self.gears) == 1 else replace(top, coasting=DEFAULT_CAR.gear(1).coasting)

    @cached_property
    def _rolled(self) -> Curve:
        """To a stop, from each of SPEEDS."""
        middles = (speed + 0.5 for speed in SPEEDS[:-1])
        metres = (speed / max(-self._neutral.coasting_at(speed), ROLLING_LOSS) for speed in middles)
        return tuple(accumulate(metres, initial=0.0))

    @property
    def full_brake(self) -> float:
        """The deceleration that a full brake keeps up to the end of a stop."""
        return -self.acceleration(SLOWING_TO_A_STOP, 0.0, 1.0)


def described(mass: float, drive_force: float, power: float, brake_force: float) -> PedalTable:
    """For a motor without gears, whose force is in proportion to the pedal. SI units."""
    pulls = [min(drive_force, power / max(speed, 1e-3)) / mass for speed in SPEEDS]
    coasting = tuple(-ROLLING_LOSS - DRAG * speed**2 / mass for speed in SPEEDS)
    thrust = tuple(tuple(pull * throttle for throttle in THROTTLES) for pull in pulls)
    return PedalTable((GearTable(coasting, thrust, tuple(brake_force / mass * brake for brake in BRAKES)),))


def as_curve(values: np.ndarray) -> Curve:
    return tuple(np.round(values, 4).tolist())


def interpolate(x: float, xs: Curve | list[float], ys: Curve | list[float]) -> float:
    """As `numpy.interp`, which takes five times as long for one number."""
    after = bisect_right(xs, x)
    if not 0 < after < len(xs):
        return ys[-1] if after else ys[0]
    return ys[after - 1] + (ys[after] - ys[after - 1]) * (x - xs[after - 1]) / (xs[after] - xs[after - 1])


def _between_speeds(speed: float) -> tuple[int, float]:
    speed = min(abs(speed), SPEEDS[-1])
    index = min(int(speed), len(SPEEDS) - 2)
    return index, speed - index


# The default built-in car, whose pedals a chart's `cmd_throttle` and `cmd_brake` are.
DEFAULT_CAR = described(mass=1600.0, drive_force=5800.0, power=110e3, brake_force=12_800.0)
