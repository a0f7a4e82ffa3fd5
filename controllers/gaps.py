"""Whether there is room to move into another lane."""

from collections.abc import Iterable

from controllers.corridor import Neighbour
from controllers.vehicle import Vehicle

TIME_TO_BE_SEEN = 2.4  # s from the start of the move until the one behind brakes
FAIR_BRAKING = 2.8  # m/s² that may be asked of the one behind
LEAST_HEADWAY = 0.7  # s
LEAST_GAP = 2.0  # m
SIDE_ROOM = 0.45  # m


def gap_needed_behind(speed: float, follower_speed: float) -> float:
    closing = max(follower_speed - speed, 0.0)
    return LEAST_GAP + LEAST_HEADWAY * follower_speed + closing * TIME_TO_BE_SEEN + closing**2 / (2 * FAIR_BRAKING)


def gap_needed_ahead(speed: float, leader_speed: float, braking: float) -> float:
    return LEAST_GAP + LEAST_HEADWAY * speed + max(speed**2 - leader_speed**2, 0.0) / (2 * braking)


def in_strip(others: Iterable[Neighbour], offset: float, half_width: float) -> list[Neighbour]:
    """Those that reach into a strip along the path."""
    return [other for other in others if abs(other.offset - offset) < half_width + other.half_width]


def clear_behind(others: Iterable[Neighbour], s: float, speed: float, car: Vehicle) -> bool:
    """Whether those behind or alongside a car at `s` leave it room. `speed` is the lowest that it will have."""
    for other in others:
        if other.rear > s + car.length / 2:
            continue
        gap = s - car.length / 2 - other.front
        if gap < (gap_needed_behind(speed, other.along) if other.along > 0 else 0.0):
            return False
    return True


def clear_ahead(others: Iterable[Neighbour], s: float, speed: float, braking: float, car: Vehicle) -> bool:
    front = s + car.length / 2
    return all(
        other.rear - front > gap_needed_ahead(speed, max(other.along, 0.0), braking)
        for other in others
        if other.rear > front
    )
