"""The life of a track: predicted, confirmed, found to stand, remembered while hidden, and dropped."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats
from routes.wall_queries import in_sight
from routes.walls import Walls
from sensors.road_users import (
    ACCELERATION,
    HEIGHT,
    LENGTH,
    SPEED,
    STANDING_FOR,
    TRACK_COLUMNS,
    UNSEEN_FOR,
    WIDTH,
    YAW,
    X,
    Y,
    Z,
)
from sensors.tracking import motion
from sensors.tracking.ghost_check import TOLERATED_DOUBT
from sensors.tracking.motion import DOUBT, HITS, ROW_SIZE, SHOULD_BE_SEEN_FOR, YAW_RATE

HITS_TO_CONFIRM = 2
STANDS_BELOW, MOVES_ABOVE = 0.12, 0.25  # m/s, for the usual noise

# Seconds for which a track is kept without being seen.
KEEP_TENTATIVE, KEEP_MOVING, KEEP_HIDDEN, KEEP_IN_PLAIN_VIEW = 0.25, 1.5, 60.0, 0.6
HIDING_HEIGHT = 1.0  # m


@njit(cache=True)
def predict_all(rows: Floats, count: int, dt: float) -> None:
    for i in range(count):
        if rows[i, STANDING_FOR] > 0 and rows[i, UNSEEN_FOR] > 0:
            rows[i, SPEED] = rows[i, ACCELERATION] = 0.0
        motion.predict(rows[i], dt, rows[i, UNSEEN_FOR] == 0)
        rows[i, UNSEEN_FOR] += dt + 1e-9


@njit(cache=True)
def _is_confirmed(rows: Floats, i: int) -> bool:
    return rows[i, HITS] >= HITS_TO_CONFIRM and rows[i, DOUBT] <= TOLERATED_DOUBT


@njit(cache=True)
def review(
    rows: Floats,
    count: int,
    dt: float,
    place: tuple[float, float, float],
    sight: float,
    noisiness: float,
    walls: Walls,
) -> int:
    """Drops the tracks that are gone, as seen from the x, y and z of `place`. Returns how many are left."""
    x, y, z = place
    for i in range(count):
        _note_standstill(rows[i], dt, noisiness)
        missing = (
            rows[i, UNSEEN_FOR] > 0
            and in_sight(walls, x, y, z + HIDING_HEIGHT, rows[i, X], rows[i, Y], rows[i, Z] + rows[i, HEIGHT])
            and _in_plain_view(rows, count, i, x, y, sight)
        )
        rows[i, SHOULD_BE_SEEN_FOR] = rows[i, SHOULD_BE_SEEN_FOR] + dt if missing else 0.0
    kept = 0
    for i in range(count):
        patience = KEEP_HIDDEN if rows[i, STANDING_FOR] > 0 else KEEP_MOVING
        if rows[i, DOUBT] > 0 or rows[i, HITS] < HITS_TO_CONFIRM:
            patience = KEEP_IN_PLAIN_VIEW if _is_confirmed(rows, i) else KEEP_TENTATIVE
        if rows[i, UNSEEN_FOR] <= patience and rows[i, SHOULD_BE_SEEN_FOR] <= KEEP_IN_PLAIN_VIEW:
            for column in range(ROW_SIZE):
                rows[kept, column] = rows[i, column]
            kept += 1
    return kept


@njit(cache=True)
def _note_standstill(track: Floats, dt: float, noisiness: float) -> None:
    was_standing = track[STANDING_FOR] > 0 or track[HITS] <= HITS_TO_CONFIRM
    if abs(track[SPEED]) < (MOVES_ABOVE if was_standing else STANDS_BELOW) * noisiness:
        track[STANDING_FOR] += dt + 1e-9
        track[YAW_RATE] = 0.0
    else:
        track[STANDING_FOR] = 0.0


@njit(cache=True)
def _in_plain_view(rows: Floats, count: int, i: int, x: float, y: float, sight: float) -> bool:
    """Whether no other track comes near the line of sight. One that has driven into its place shows it gone, too."""
    dx, dy = rows[i, X] - x, rows[i, Y] - y
    distance = math.hypot(dx, dy) + 1e-9
    in_view = distance < sight
    for other in range(count):
        if other == i or rows[other, UNSEEN_FOR] > KEEP_TENTATIVE or rows[other, HEIGHT] < HIDING_HEIGHT:
            continue
        if rows[other, DOUBT] > TOLERATED_DOUBT:
            continue
        if math.hypot(rows[other, X] - rows[i, X], rows[other, Y] - rows[i, Y]) < rows[other, WIDTH] / 2:
            rows[i, SHOULD_BE_SEEN_FOR] = math.inf if rows[other, UNSEEN_FOR] == 0 else rows[i, SHOULD_BE_SEEN_FOR]
            return True
        along = ((rows[other, X] - x) * dx + (rows[other, Y] - y) * dy) / distance
        across = ((rows[other, Y] - y) * dx - (rows[other, X] - x) * dy) / distance
        if 0 < along < distance:
            angle = rows[other, YAW] - math.atan2(dy, dx)
            half = (rows[other, LENGTH] * abs(math.sin(angle)) + rows[other, WIDTH] * abs(math.cos(angle))) / 2
            in_view = in_view and abs(across) > half + 0.3
    return in_view


@njit(cache=True)
def confirmed(rows: Floats, count: int, ahead: float) -> Floats:
    tracks, track, listed = np.empty((count, TRACK_COLUMNS)), np.empty(ROW_SIZE), 0
    for i in range(count):
        if not _is_confirmed(rows, i):
            continue
        for column in range(ROW_SIZE):
            track[column] = rows[i, column]
        if track[STANDING_FOR] > 0:
            track[SPEED] = track[ACCELERATION] = 0.0
        elif ahead != 0:
            motion.predict(track, ahead, True)
        track[YAW] = (track[YAW] + math.pi) % math.tau - math.pi
        for column in range(TRACK_COLUMNS):
            tracks[listed, column] = track[column]
        listed += 1
    return tracks[:listed]
