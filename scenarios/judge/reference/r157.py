"""The least following distance of UN Regulation 157, clause 5.2.3.3."""

from bisect import bisect

from routes.geometry import KMH

SPEEDS = tuple(kmh * KMH for kmh in (7.2, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0))
TIME_GAPS = (1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6)  # s
LEAST_GAP = 2.0  # m, however slow


def time_gap(speed: float) -> float:
    """In seconds. The table ends at 60 km/h; its last value holds from there up."""
    row = min(max(bisect(SPEEDS, speed), 1), len(SPEEDS) - 1)
    share = min(max((speed - SPEEDS[row - 1]) / (SPEEDS[row] - SPEEDS[row - 1]), 0.0), 1.0)
    return (1 - share) * TIME_GAPS[row - 1] + share * TIME_GAPS[row]


def least_gap(speed: float) -> float:
    """In metres, bumper to bumper."""
    return max(LEAST_GAP, speed * time_gap(speed))
