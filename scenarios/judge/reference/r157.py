"""The least following distance of UN Regulation 157, clause 5.2.3.3."""

import numpy as np

from routes.geometry import KMH

SPEEDS = np.array([7.2, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0]) * KMH
TIME_GAPS = np.array([1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6])  # s
LEAST_GAP = 2.0  # m, however slow


def time_gap(speed: float) -> float:
    """In seconds. The table ends at 60 km/h; its last value holds from there up."""
    return float(np.interp(speed, SPEEDS, TIME_GAPS))


def least_gap(speed: float) -> float:
    """In metres, bumper to bumper."""
    return max(LEAST_GAP, speed * time_gap(speed))
