"""Fits a pedal table to a calibration's samples: least squares, with a penalty on bends that fills the gaps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from controllers.pedals.table import BRAKES, DEFAULT_CAR, SPEEDS, THROTTLES, GearTable, PedalTable, as_curve
from routes.geometry import Floats

KNOTS = np.array([0.0, 1.5, 3.0, 5.0, 7.5, 10.0, 13.0, 16.0, 20.0, 24.0, 28.0, 32.0, 37.0])  # m/s
LEAST_SAMPLES = 20  # of a gear
BEYOND_THE_SAMPLES = 3.0  # m/s for which a gear's trend is continued
SPEED_STIFFNESS, THROTTLE_STIFFNESS, BRAKE_STIFFNESS = 6.0, 0.03, 0.1
RIDGE = 1e-3
OUTLIER = 0.15  # m/s²; samples that miss by more count less
REFITS = 3
LEAST_RISE = 0.05  # m/s² over a pedal's whole travel; a table must rise to be inverted

_COASTING = slice(0, len(KNOTS))
_THRUST = slice(_COASTING.stop, _COASTING.stop + len(KNOTS) * (len(THROTTLES) - 1))
_BRAKING = slice(_THRUST.stop, _THRUST.stop + len(BRAKES) - 1)


class Sample(NamedTuple):
    gear: int
    speed: float
    throttle: float
    brake: float
    acceleration: float


def fit_table(samples: Sequence[Sample]) -> PedalTable:
    """A gear with too few samples, as one that the gearbox passes straight through, gets its neighbour's table."""
    rows = np.array(samples)
    numbers, counts = np.unique(rows[:, 0].astype(int), return_counts=True)
    measured = numbers[counts >= min(LEAST_SAMPLES, counts.max())].tolist()
    fits = {number: _fit(rows[rows[:, 0] == number]) for number in measured}
    nearest = (min(measured, key=lambda known: abs(known - number)) for number in range(1, max(measured) + 1))
    misses = np.concatenate([misses for _, misses in fits.values()])
    scatter = round(float(np.percentile(abs(misses), 68)), 4)
    return PedalTable(_with_known_brakes([fits[number][0] for number in nearest]), scatter)


def _fit(rows: Floats) -> tuple[GearTable, Floats]:
    _, speed, throttle, brake, acceleration = rows.T
    at_speed = _hats(speed, KNOTS)
    thrust = at_speed[:, :, None] * _hats(throttle, np.array(THROTTLES))[:, None, 1:]
    design = np.hstack([at_speed, thrust.reshape(len(rows), -1), -_hats(brake, np.array(BRAKES))[:, 1:]])
    penalty, weights = _penalty(), np.ones(len(rows))
    for _refit in range(REFITS):
        weighted = design.T * weights
        values = np.linalg.solve(weighted @ design + penalty, weighted @ acceleration)
        misses = design @ values - acceleration
        weights = OUTLIER / np.maximum(abs(misses), OUTLIER)

    known = np.clip(SPEEDS, speed.min() - BEYOND_THE_SAMPLES, speed.max() + BEYOND_THE_SAMPLES)
    at_speeds = _hats(known, KNOTS)
    thrusts = at_speeds @ values[_THRUST].reshape(len(KNOTS), -1)
    table = GearTable(
        coasting=as_curve(np.minimum(at_speeds @ values[_COASTING], 0.0)),
        thrust=tuple(as_curve(_rising(row, THROTTLES)) for row in thrusts),
        braking=as_curve(_rising(values[_BRAKING], BRAKES)) if np.count_nonzero(brake) >= LEAST_SAMPLES / 4 else (),
        from_speed=round(float(speed.min()), 2),
    )
    return table, misses


def _with_known_brakes(gears: list[GearTable]) -> tuple[GearTable, ...]:
    """A gear in which the brake was hardly tried gets the brakes of the nearest in which it was."""
    tried = [index for index, gear in enumerate(gears) if gear.braking]
    if not tried:  # the engine alone stopped it before any brake could show
        return tuple(replace(gear, braking=DEFAULT_CAR.gear(1).braking) for gear in gears)
    brakes = [gears[min(tried, key=lambda known: abs(known - index))].braking for index in range(len(gears))]
    return tuple(replace(gear, braking=braking) for gear, braking in zip(gears, brakes, strict=True))


def _hats(values: Floats, knots: Floats) -> Floats:
    """The weight of each knot in a linear interpolation at each value."""
    return np.column_stack([np.interp(values, knots, unit) for unit in np.eye(len(knots))])


def _bends(knots: Floats) -> Floats:
    """Rows that give the change of slope at each inner knot."""
    return np.diff(np.diff(np.eye(len(knots)), axis=0) / np.diff(knots)[:, None], axis=0)


def _penalty() -> Floats:
    along_speed = SPEED_STIFFNESS * _bends(KNOTS)
    thrust = np.vstack(
        [
            np.kron(along_speed, np.eye(len(THROTTLES) - 1)),
            np.kron(np.eye(len(KNOTS)), THROTTLE_STIFFNESS * _bends(np.array(THROTTLES))[:, 1:]),
        ]
    )
    braking = BRAKE_STIFFNESS * _bends(np.array(BRAKES))[:, 1:]
    penalty = RIDGE**2 * np.eye(_BRAKING.stop)
    for part, rows in ((_COASTING, along_speed), (_THRUST, thrust), (_BRAKING, braking)):
        penalty[part, part] += rows.T @ rows
    return penalty


def _rising(values: Floats, pedals: tuple[float, ...]) -> Floats:
    """With the released pedal's 0 in front."""
    least = LEAST_RISE * np.array(pedals)
    return np.maximum.accumulate(np.concatenate([[0.0], values]) - least) + least
