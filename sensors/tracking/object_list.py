"""Matches an object list to the tracks so far (greedy nearest neighbour)."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from sensors.road_users import (
    COLUMNS,
    HEIGHT,
    ID,
    KIND,
    LENGTH,
    SPEED,
    STANDING_FOR,
    UNSEEN_FOR,
    WIDTH,
    YAW,
    X,
    Y,
    Z,
)
from sensors.tracking import motion
from sensors.tracking.motion import AA, HITS, ROW_SIZE, SS, VV

GATE = 1.2  # m, besides the noise
GATE_GROWTH = 2.0  # m/s while a moving track is unseen
SAME_LEVEL = 2.5  # m
POINTING_ERROR = 0.002  # rad, of the car's own heading


@njit(cache=True)
def follow_objects(
    rows: Floats,
    count: int,
    next_id: int,
    objects: Floats,
    place: tuple[float, float, float, float],
    noises: tuple[float, float, float],
) -> tuple[int, int]:
    """Corrects the predicted tracks and starts new ones. `place` is the car's x, y, yaw and z."""
    seen = _on_the_map(objects, place)
    owners = _match(rows, count, seen, noises[0])
    for j in range(len(seen)):
        sigma = noises[0] + POINTING_ERROR * math.hypot(objects[j, X], objects[j, Y])
        if owners[j] >= 0:
            _observe(rows[owners[j]], seen[j], (sigma, noises[1], noises[2]))
            continue
        for column in range(ROW_SIZE):
            rows[count, column] = seen[j, column] if column < COLUMNS else 0.0
        rows[count, ID], rows[count, HITS] = next_id, 1
        rows[count, SS], rows[count, VV], rows[count, AA] = sigma**2, noises[1] ** 2, 0.5
        count, next_id = count + 1, next_id + 1
    return count, next_id


@njit(cache=True)
def _on_the_map(objects: Floats, place: tuple[float, float, float, float]) -> Floats:
    x, y, yaw, z = place
    seen, cos, sin = np.empty((len(objects), COLUMNS)), math.cos(yaw), math.sin(yaw)
    for j in range(len(objects)):
        for column in range(COLUMNS):
            seen[j, column] = objects[j, column]
        seen[j, X], seen[j, Y] = (
            x + objects[j, X] * cos - objects[j, Y] * sin,
            y + objects[j, X] * sin + objects[j, Y] * cos,
        )
        seen[j, Z] += z
        seen[j, YAW] += yaw
    return seen


@njit(cache=True)
def _match(rows: Floats, count: int, seen: Floats, noise: float) -> Ints:
    """The track of each object, or -1. Pairs that are each other's nearest are made first."""
    owners, taken = np.empty(len(seen), np.int64), np.zeros(count)
    wanted, best = np.empty(count, np.int64), np.empty(count)
    for j in range(len(seen)):
        owners[j] = -1
    contested = True
    while contested:
        contested = False
        for i in range(count):
            wanted[i], best[i] = -1, math.inf
        for j in range(len(seen)):
            nearest, least = -1, math.inf
            for i in range(count if owners[j] < 0 else 0):
                distance = (seen[j, X] - rows[i, X]) ** 2 + (seen[j, Y] - rows[i, Y]) ** 2
                if distance < least and not taken[i] and _could_be(rows, i, seen, j, distance, noise):
                    nearest, least = i, distance
            if nearest >= 0:
                contested = contested or wanted[nearest] >= 0
                if least < best[nearest]:
                    wanted[nearest], best[nearest] = j, least
        for i in range(count):
            if wanted[i] >= 0:
                owners[wanted[i]], taken[i] = i, 1.0
    return owners


@njit(cache=True, inline="always")
def _could_be(rows: Floats, i: int, seen: Floats, j: int, squared_distance: float, noise: float) -> bool:
    gate = GATE + 4 * noise + GATE_GROWTH * (rows[i, UNSEEN_FOR] if rows[i, STANDING_FOR] == 0 else 0.0)
    return squared_distance < gate**2 and rows[i, KIND] == seen[j, KIND] and abs(rows[i, Z] - seen[j, Z]) < SAME_LEVEL


@njit(cache=True)
def _observe(track: Floats, seen: Floats, sigmas: tuple[float, float, float]) -> None:
    since, track[UNSEEN_FOR] = track[UNSEEN_FOR], 0.0
    track[HITS] += 1
    motion.observe_yaw(track, seen[YAW], sigmas[2], since)
    motion.observe_speed(track, seen[SPEED], sigmas[1])
    motion.observe_position(track, seen[X], seen[Y], sigmas[0], since)
    for column in (Z, LENGTH, WIDTH, HEIGHT):
        track[column] = seen[column]
