"""How far a receiver's fixes stray."""

import numpy as np
from numpy.typing import ArrayLike

PRECISE, GREATEST_SIGMA = 1.0, 15.0  # m; the range of standard deviations that the matcher allows for
MAD_TO_SIGMA = 1.4826


def deviation(errors: ArrayLike) -> float:
    """Their standard deviation about zero, unmoved by outliers; 0 for none."""
    return MAD_TO_SIGMA * float(np.median(np.abs(errors))) if np.size(errors) else 0.0


def scatter(errors: ArrayLike) -> float:
    """The part of their deviation that is new at each fix. A slow drift, or a steady offset, does not count."""
    return deviation(np.diff(errors)) / 2**0.5
