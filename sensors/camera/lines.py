"""From specks of paint to lines: the best-supported curve gives the road's shape (RANSAC), and a Hough transform
then finds all that run alongside it, dashed ones too."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats
from sensors.camera.paint import ROW_SPACING, Paint

TRIALS = 500
MOST_SPECKS = 500  # that a trial is scored on
SHORTEST_SPAN = 2.0  # m between the points that define a trial
STEEPEST, TIGHTEST = 0.7, 1 / 12  # slope at the car, and curvature
TOLERANCE, TOLERANCE_GROWTH = 0.07, 0.003  # m, and m per metre ahead
OFFSET_BIN, FARTHEST_OFFSET = 0.05, 9.0  # m
SPREADS = np.linspace(-0.05, 0.05, 21)  # difference in slope between two lines, as the car pitches
PIVOT = 10.0  # m ahead, where offsets are binned
LEAST_PAINT = 0.9  # m of full-strength paint that make a line
MOST_SHAPES, MOST_LINES = 3, 8


class Line(NamedTuple):
    curve: Floats  # a polynomial for the lateral position, lowest power first
    paint: float  # metres of it, weighted by strength


def tolerance(ahead: Floats) -> Floats:
    return TOLERANCE + TOLERANCE_GROWTH * ahead


def powers(ahead: Floats) -> Floats:
    return np.vander(ahead, 3, increasing=True)


def road_shapes(paint: Paint) -> Iterator[Floats]:
    """The best-supported curves, best first. The first may be the smear of a car or a rail, and not paint at all."""
    for _ in range(MOST_SHAPES):
        shape = _dominant_curve(paint)
        if shape is None:
            return
        yield shape
        others = np.abs(paint.left - powers(paint.ahead) @ shape) > 3 * tolerance(paint.ahead)
        paint = Paint(*(values[others] for values in paint))


def lines_along(shape: Floats, paint: Paint) -> list[Line]:
    beside, lever = paint.left - powers(paint.ahead) @ shape, paint.ahead - PIVOT
    count = round(2 * FARTHEST_OFFSET / OFFSET_BIN)
    bins = np.round((beside - SPREADS[:, None] * lever + FARTHEST_OFFSET) / OFFSET_BIN).astype(int).clip(0, count - 1)
    cells = (bins + count * np.arange(len(SPREADS))[:, None]).ravel()
    weights, lines = paint.strength * ROW_SPACING, []
    for _ in range(MOST_LINES):
        binned = np.bincount(cells, np.tile(weights, len(SPREADS)), count * len(SPREADS))
        votes = np.convolve(binned, (0.4, 0.9, 1.0, 0.9, 0.4), "same").reshape(len(SPREADS), count)
        votes[:, :3] = votes[:, -3:] = 0
        # Pitching fans lines out by their distance apart. Of equally good lines, take the most parallel.
        row, column = np.unravel_index(np.argmax(votes * (1 - 3 * np.abs(SPREADS))[:, None]), votes.shape)
        if votes[row, column] < LEAST_PAINT:
            break
        offset, spread = column * OFFSET_BIN - FARTHEST_OFFSET, SPREADS[row]
        lines.append(Line(shape + np.array((offset - spread * PIVOT, spread, 0.0)), float(votes[row, column])))
        weights = np.where(np.abs(beside - offset - spread * lever) < 3 * tolerance(paint.ahead), 0.0, weights)
    return lines


def _dominant_curve(paint: Paint) -> Floats | None:
    if len(paint.ahead) < 3:
        return None
    strongest = np.argsort(-paint.strength, kind="stable")[:MOST_SPECKS]
    ahead, left, strength = (values[strongest] for values in paint)
    weights = strength / np.sqrt(np.abs(ahead) + PIVOT)  # near paint is surer, and matters more
    picks = np.random.default_rng(0).choice(len(ahead), (10 * TRIALS, 3), p=strength / strength.sum())
    (x0, x1, x2), (y0, y1, y2) = ahead[picks].T, left[picks].T
    apart = np.minimum(np.minimum(np.abs(x1 - x0), np.abs(x2 - x1)), np.abs(x2 - x0)) > SHORTEST_SPAN / 2
    with np.errstate(all="ignore"):
        first_slope = (y1 - y0) / (x1 - x0)
        bend = ((y2 - y1) / (x2 - x1) - first_slope) / (x2 - x0)
        slope = first_slope - bend * (x0 + x1)
        curves = np.column_stack((y0 - slope * x0 - bend * x0**2, slope, bend))
        likely = apart & (np.abs(slope) < STEEPEST) & (np.abs(2 * bend) < TIGHTEST) & (np.abs(first_slope) < STEEPEST)
    curves = curves[likely][:TRIALS]
    if not len(curves):
        return None
    basis = powers(ahead)
    misses = (curves.astype(np.float32) @ basis.T.astype(np.float32) - left.astype(np.float32)) ** 2
    curve = curves[np.argmax(np.maximum(1 - misses / (2 * tolerance(ahead) ** 2).astype(np.float32), 0) @ weights)]
    for _ in range(3):
        near = weights * (np.abs(basis @ curve - left) < 1.5 * tolerance(ahead))
        curve = solve(basis, left, near, (0.0, 0.0, 1.0))
    return curve


def solve(basis: Floats, values: Floats, weights: Floats, stiffness: tuple[float, ...]) -> Floats:
    """Weighted least squares, in which `stiffness` pulls each coefficient towards zero."""
    weighted = basis.T * weights
    return np.linalg.solve(weighted @ basis + np.diag(np.add(stiffness, 1e-9)), weighted @ values).astype(float)
