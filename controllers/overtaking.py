"""The geometry and timing of an overtake."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from controllers.corridor import Neighbour
from controllers.speed_planning import stopping_distance, travel_time
from controllers.vehicle import Vehicle

EXTRA_CLEARANCE = 0.5  # m beyond the least, where there is room
LEAST_EXTRA = 0.15  # m, for errors of tracking
FAR_EDGE_MARGIN = 0.1  # m
LEAST_ADVANTAGE = 1.5  # m/s over whatever is passed

# The car that is taken to come from where the view ends.
UNSEEN_SPEED_WITHOUT_LIMIT = 60 / 3.6
UNSEEN_CORNERING = 2.5
UNSEEN_BRAKING = 4.0
UNSEEN_REACTION = 0.8


class Row(NamedTuple):
    """Obstacles too close together to return between, which are passed as one."""

    members: Sequence[Neighbour]

    @property
    def rear(self) -> float:
        return min(other.rear for other in self.members)

    @property
    def speed(self) -> float:
        return max(0.0, *(other.along for other in self.members))

    def passed_at(self, car: Vehicle) -> float:
        """The `s` of the car's centre from which it may turn back, if the row stood where it is now."""
        return max(clear_of(other, car) for other in self.members)

    def offset_to_pass(self, side: int, room: float, own_room: float, car: Vehicle) -> float | None:
        """Where to drive past, with `room` to the edge of the road and `own_room` to that of the lane, if it fits."""
        least = max(side * other.offset + other.half_width + other.margin for other in self.members)
        least += LEAST_EXTRA + car.width / 2
        for edge in (own_room, room):
            furthest = edge - car.width / 2 - FAR_EDGE_MARGIN
            if least <= furthest:
                return side * min(least + EXTRA_CLEARANCE, furthest)
        return None


def clear_of(other: Neighbour, car: Vehicle) -> float:
    """The `s` of the car's centre from which turning back leaves the other its room."""
    # The tail runs straight for the first metres of a turn, so behind something that stands it can start early.
    spare = 2.5 + 0.6 * other.along if other.moving else 2 * other.margin - 1.75
    return other.front + car.length / 2 + spare


def gap_to_see_past(edge: float, eye: float, oncoming: float, sight: float) -> float:
    """How far behind something the eye must be to see the oncoming lane as far as `sight`. The rest are offsets."""
    return sight * max(edge - eye, 0.0) / max(oncoming - eye, 0.1)


class Passing(NamedTuple):
    seconds: float
    metres: float


def time_to_pass(stages: Sequence[tuple[float, float]], speed: float, row_speed: float, acceleration: float) -> Passing:
    """Each stage is a distance to gain on the row, and the top speed meanwhile."""
    seconds = gained = 0.0
    for distance, top in stages:
        if distance <= 0:
            continue
        if top - row_speed < LEAST_ADVANTAGE:
            return Passing(math.inf, math.inf)
        taken = travel_time(distance, speed - row_speed, acceleration, top - row_speed)
        speed = min(speed + acceleration * taken, top)
        seconds, gained = seconds + taken, gained + distance
    return Passing(seconds, gained + row_speed * seconds)


def unseen_speed(speed_limit: float, sharpest_curvature: float) -> float:
    on_a_straight = max(speed_limit, 50 / 3.6) if speed_limit < math.inf else UNSEEN_SPEED_WITHOUT_LIMIT
    return min(on_a_straight, math.sqrt(UNSEEN_CORNERING / max(sharpest_curvature, 1e-5)))


def unseen_stopping_distance(speed: float) -> float:
    return stopping_distance(speed, UNSEEN_BRAKING, UNSEEN_REACTION)
