"""Whether there is room to move into another lane."""

from collections.abc import Iterable

from controllers.corridor import Neighbour
from controllers.speed_planning import travel_time
from controllers.vehicle import Vehicle

BEFORE_THE_LINE = 0.36  # share of a move sideways before the body crosses the line
PULLING_AWAY = 1.2  # m/s² meanwhile, of the car from rest and of the one behind
LEAST_PULL = 0.1  # m/s²
USUAL_TIME_TO_CROSS = 1.8  # s
OTHERS_REACTION = 0.6  # s
FAIR_BRAKING = 2.8  # m/s² that may be asked of the one behind
LEAST_HEADWAY = 0.7  # s
LEAST_GAP = 2.0  # m
SIDE_ROOM = 0.45  # m


def time_to_cross(move_length: float, speed: float, car: Vehicle) -> float:
    """From the start of a move sideways until the body is at the line."""
    acceleration = min(PULLING_AWAY, max(car.pedals.most_acceleration(0.0), LEAST_PULL))
    return travel_time(BEFORE_THE_LINE * move_length, speed, acceleration, max(speed, 2.5))


def gap_needed_behind(speed: float, follower: Neighbour, time_left: float) -> float:
    return gap_needed(speed, follower.along, follower.acceleration, time_left)


def gap_needed(speed: float, follower_speed: float, follower_acceleration: float, time_left: float) -> float:
    """For a car that crosses the line in `time_left`. Until then the one behind has no reason to hold back."""
    gained = min(max(follower_acceleration, 0.0), PULLING_AWAY) * time_left
    closing = max(follower_speed + gained - speed, 0.0)
    closed = max(closing - gained / 2, 0.0) * time_left + closing * OTHERS_REACTION + closing**2 / (2 * FAIR_BRAKING)
    return LEAST_GAP + LEAST_HEADWAY * follower_speed + closed


def gap_needed_ahead(speed: float, leader_speed: float, braking: float) -> float:
    return LEAST_GAP + LEAST_HEADWAY * speed + max(speed**2 - leader_speed**2, 0.0) / (2 * braking)


def in_strip(others: Iterable[Neighbour], offset: float, half_width: float) -> list[Neighbour]:
    """Those that reach into a strip along the path."""
    return [other for other in others if abs(other.offset - offset) < half_width + other.half_width]


def clear_behind(
    others: Iterable[Neighbour], s: float, speed: float, car: Vehicle, time_left: float = USUAL_TIME_TO_CROSS
) -> bool:
    """Whether those behind or alongside a car at `s` leave it room. `speed` is the lowest that it will have."""
    for other in others:
        if other.rear > s + car.length / 2:
            continue
        gap = s - car.length / 2 - other.front
        if gap < (gap_needed_behind(speed, other, time_left) if other.along > 0 else 0.0):
            return False
    return True


def clear_ahead(others: Iterable[Neighbour], s: float, speed: float, braking: float, car: Vehicle) -> bool:
    front = s + car.length / 2
    return all(
        other.rear - front > gap_needed_ahead(speed, max(other.along, 0.0), braking)
        for other in others
        if other.rear > front
    )
