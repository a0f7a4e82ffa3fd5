"""Takes the noise out of the distance driven, which decides on which side of a road's end a fix falls."""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.optimize import isotonic_regression

from routes.geometry import Floats

STIFFNESSES = 4.0 ** np.arange(-6, 7)  # s³: from following every fix, to a nearly steady speed
FOLDS = 5
SHORTEST_STEP = 0.05  # s between the fixes that are used
FEWEST_FIXES = 2 * FOLDS


def smooth_progress(t: Floats, along: Floats) -> Floats:
    """A Whittaker smoother, as stiff as cross-validation finds best; and a car does not go backwards."""
    _, firsts = np.unique(np.floor(t / SHORTEST_STEP), return_index=True)
    knots, values = t[firsts], along[firsts]
    if len(knots) >= FEWEST_FIXES and np.median(np.diff(t)) > 0:
        roughness, fold = _roughness(knots), np.arange(len(knots)) % FOLDS

        def fit(stiffness: float, weights: Floats) -> Floats:
            bands = stiffness * roughness
            bands[0] += weights
            return solveh_banded(bands, weights * values, lower=True)

        def error(stiffness: float) -> float:
            return sum(np.square(fit(stiffness, (fold != k) * 1.0) - values)[fold == k].sum() for k in range(FOLDS))

        along = np.interp(t, knots, fit(min(STIFFNESSES, key=error), np.ones(len(knots))))
    return isotonic_regression(along).x


def _roughness(t: Floats) -> Floats:
    """The integral of the squared acceleration, as the diagonal and two lower bands of a matrix."""
    steps = np.maximum(np.diff(t), SHORTEST_STEP)
    before, after = steps[:-1], steps[1:]
    # Each row holds the change of speed at a fix, over the root of the time that the fix stands for.
    rows = np.array([1 / before, -1 / before - 1 / after, 1 / after]) / np.sqrt((before + after) / 2)
    bands = np.zeros((3, len(t)))
    for band in range(3):
        for i in range(3 - band):
            bands[band, i : i + len(before)] += rows[i] * rows[i + band]
    return bands
