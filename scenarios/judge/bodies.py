"""Distances between bodies. The judge works them out itself, so that no mistake of the driver's can excuse it."""

import math

from numba import njit

from routes.geometry import Box, Floats
from routes.walls import BASE, TOP, X0, X1, Y0, Y1
from scenarios.judge.moment import SAME_LEVEL
from sensors.road_users import ID, KIND, KINDS, LENGTH, WIDTH, YAW, X, Y, Z


def name_of(user: Floats) -> str:
    return f"{KINDS[int(user[KIND])]} {int(user[ID])}"


@njit(cache=True)
def box_of(user: Floats) -> Box:
    return user[X], user[Y], user[YAW], user[LENGTH], user[WIDTH]


@njit(cache=True)
def corner(box: Box, number: int) -> tuple[float, float]:
    """Counted round the body."""
    ahead = box[3] / 2 if number % 4 in (0, 3) else -box[3] / 2
    left = box[4] / 2 if number % 4 < 2 else -box[4] / 2
    cos, sin = math.cos(box[2]), math.sin(box[2])
    return box[0] + ahead * cos - left * sin, box[1] + ahead * sin + left * cos


@njit(cache=True)
def gap_between(first: Box, second: Box) -> float:
    """The shortest distance; where they overlap, minus the least move that would part them."""
    nearest, apart = math.inf, -math.inf
    for own, other in ((first, second), (second, first)):
        cos, sin = math.cos(own[2]), math.sin(own[2])
        front = rear = left = right = math.inf
        for number in range(4):
            x, y = corner(other, number)
            along, across = (x - own[0]) * cos + (y - own[1]) * sin, (y - own[1]) * cos - (x - own[0]) * sin
            nearest = min(nearest, math.hypot(max(abs(along) - own[3] / 2, 0.0), max(abs(across) - own[4] / 2, 0.0)))
            front, rear = min(front, along - own[3] / 2), min(rear, -along - own[3] / 2)
            left, right = min(left, across - own[4] / 2), min(right, -across - own[4] / 2)
        apart = max(apart, front, rear, left, right)
    return nearest if apart > 0 else apart


@njit(cache=True)
def nearest_user(car: Box, z: float, users: Floats, within: float) -> tuple[int, float]:
    """The row of the nearest road user and the gap to it, or -1 where nobody is nearer than `within`."""
    row, least = -1, within
    for index in range(len(users)):
        user = users[index]
        reach = (car[3] + car[4] + user[LENGTH] + user[WIDTH]) / 2
        if math.hypot(user[X] - car[0], user[Y] - car[1]) - reach < least:
            gap, rise = gap_between(car, box_of(user)), abs(user[Z] - z)
            gap = gap if rise < SAME_LEVEL else math.hypot(max(gap, 0.0), rise)
            if gap < least:
                row, least = index, gap
    return row, least


@njit(cache=True)
def gap_to_walls(car: Box, z: float, walls: Floats) -> float:
    """`walls` are rows of `routes.walls`."""
    least = math.inf
    for wall in walls:
        if wall[BASE] - SAME_LEVEL <= z < wall[TOP]:
            dx, dy = wall[X1] - wall[X0], wall[Y1] - wall[Y0]
            thin = (wall[X0] + dx / 2, wall[Y0] + dy / 2, math.atan2(dy, dx), math.hypot(dx, dy), 0.0)
            least = min(least, gap_between(car, thin))
    return least
