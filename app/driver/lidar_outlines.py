"""On the lidar alone, the box of a half-hidden vehicle by the road is a guess, which may reach into the lane."""

import math

import numpy as np

from app.driver.course import Course
from controllers.corridor import Neighbour, gap_to_points
from controllers.vehicle import Vehicle
from routes.geometry import Floats
from sensors.road_users import TRUCK

CLEAR_BY = 0.15  # m


def backed_by_points(
    neighbours: list[Neighbour], course: Course, points: Floats, tracks: Floats, car: Vehicle
) -> list[Neighbour]:
    """Moves a vehicle whose centre is beside the lane out of the car's way, if none of its points is in it."""
    checked = []
    for other in neighbours:
        planned = course.trajectory.offset_at(other.s)
        aside, clear = other.offset - planned, other.half_width + other.margin + car.width / 2 + CLEAR_BY
        if other.kind <= TRUCK and other.s > course.s and course.half_width_at(other.s) < abs(aside) < clear:
            rest, reach = np.delete(tracks, int(other.row), axis=0), other.front - course.s
            if gap_to_points(course.trajectory, points, rest, course.s, reach, car) == math.inf:
                other = other._replace(offset=planned + math.copysign(clear, aside), gap=math.inf)
        checked.append(other)
    return checked
