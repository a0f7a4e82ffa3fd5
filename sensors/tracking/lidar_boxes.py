"""Tracking on the lidar alone: each track's box is laid against the points on its near faces.

The middle of the points would not do. The rays turn and travel with the car, so it slides along things that stand.
"""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats
from routes.lane_table import LaneTable, nearest_lane
from sensors.road_users import (
    CAR,
    HEIGHT,
    ID,
    KIND,
    LENGTH,
    MOTORCYCLE,
    PEDESTRIAN,
    SIZES,
    SPEED,
    UNSEEN_FOR,
    WIDTH,
    YAW,
    X,
    Y,
    Z,
)
from sensors.tracking import motion
from sensors.tracking.motion import AA, HITS, ROW_SIZE, SS, VV

MARGIN = 0.6  # m round a box, in which points belong to it
WIDEST_MARGIN = 3.5  # m, lengthwise, for a track whose speed is not yet known
FACE_SIGMA = 0.08  # m, for a face that is met head on
UNKNOWN_SPEED = 15.0  # m/s
SPEED_WALK = 1.2  # m/s per √s; no speed is measured, so the filter must be quick to change it
SURE_SPEED = 1.2  # m/s; a new track is confirmed once σ is below this
REVERSING = 1.0  # m/s
STEERS_ABOVE = 2.0  # m/s
COURSE_GAIN = 10.0  # m/s² sideways per metre that the box is off
SIDE_ON = 0.7  # cosine between the line of sight and an axis
SMALL = 1.5  # m; what cannot be wider than this is taken for a pedestrian
RUNNING = 6.0  # m/s; a small thing that is faster is a two-wheeler, or the end of a long vehicle
WIDEST = 2.6  # m
ROAD_MARGIN = 0.5  # m beside a driving lane; farther out nothing new is tracked
SCENERY_RADIUS = 1.0  # m

_CAR, _SMALL_THING = tuple(SIZES[CAR]), tuple(SIZES[PEDESTRIAN])

Eye = tuple[float, float, float]  # x, y, and the angle between two rays


@njit(cache=True)
def follow_points(rows: Floats, count: int, points: Floats, eye: Eye, z: float, dt: float) -> Floats:
    """Corrects the predicted tracks, oldest first. Returns 1 for each point that a track took."""
    taken = np.zeros(len(points))
    for i in range(count):
        track = rows[i]
        track[VV] += SPEED_WALK**2 * dt
        extent = _take(track, points, taken, min(MARGIN + 3 * math.sqrt(track[SS]), WIDEST_MARGIN))
        if extent[0] > extent[1]:
            continue
        since, track[UNSEEN_FOR], track[Z] = track[UNSEEN_FOR], 0.0, z
        if track[VV] < SURE_SPEED**2 or track[HITS] > 1:
            track[HITS] += 1
        along, across, sigma = _fit(track, extent, eye)
        cos, sin = math.cos(track[YAW]), math.sin(track[YAW])
        x, y = track[X] + along * cos - across * sin, track[Y] + along * sin + across * cos
        motion.observe_position(track, x, y, sigma, since)
        if track[SPEED] < -REVERSING:
            motion.turn_round(track)
        if track[KIND] == PEDESTRIAN and track[SPEED] > RUNNING and track[VV] < SURE_SPEED**2:
            track[KIND] = MOTORCYCLE
        if track[SPEED] > STEERS_ABOVE or track[KIND] == PEDESTRIAN:
            sideways = COURSE_GAIN * across * dt
            if track[SPEED] < 0:
                motion.turn_round(track)
                sideways = -sideways
            track[YAW] += math.atan2(sideways, track[SPEED])
            track[SPEED] = math.hypot(sideways, track[SPEED])
    return taken


@njit(cache=True)
def _take(track: Floats, points: Floats, taken: Floats, margin: float) -> tuple[float, float, float, float]:
    """Takes the free points in and near the box. Returns their least and greatest place along it, and across it."""
    cos, sin = math.cos(track[YAW]), math.sin(track[YAW])
    rear, front, right, left = math.inf, -math.inf, math.inf, -math.inf
    for j in range(len(points)):
        dx, dy = points[j, 0] - track[X], points[j, 1] - track[Y]
        along, across = dx * cos + dy * sin, dy * cos - dx * sin
        if not taken[j] and abs(along) < track[LENGTH] / 2 + margin and abs(across) < track[WIDTH] / 2 + MARGIN:
            taken[j] = 1.0
            rear, front, right, left = min(rear, along), max(front, along), min(right, across), max(left, across)
    return rear, front, right, left


@njit(cache=True)
def _fit(track: Floats, extent: tuple[float, float, float, float], eye: Eye) -> tuple[float, float, float]:
    """Sizes the box. Returns how far it must move along and across to fit the points, and the σ of the first."""
    rear, front, right, left = extent
    cos, sin, dx, dy = math.cos(track[YAW]), math.sin(track[YAW]), eye[0] - track[X], eye[1] - track[Y]
    eye_along, eye_across = dx * cos + dy * sin, dy * cos - dx * sin
    gap = eye[2] * math.hypot(dx, dy)
    spread = max(front - rear, left - right)
    if track[KIND] in (PEDESTRIAN, MOTORCYCLE) and track[LENGTH] < SMALL and spread > SMALL:
        track[KIND] = CAR
        track[LENGTH], track[WIDTH], track[HEIGHT] = _CAR
        track[SS] += track[LENGTH] ** 2
    if track[KIND] == CAR:
        track[WIDTH] = min(max(track[WIDTH], left - right - 0.3), WIDEST)
    along = _shift(rear, front, track[LENGTH] / 2, eye_along, eye_across, track[WIDTH], gap)
    across = _shift(right, left, track[WIDTH] / 2, eye_across, eye_along, track[LENGTH], gap)
    return along[0], across[0], along[1]


@njit(cache=True)
def _shift(
    low: float, high: float, half: float, eye: float, eye_aside: float, face: float, gap: float
) -> tuple[float, float]:
    """Along one axis: the move that puts the near face on the points, and its σ."""
    facing = abs(eye) / (math.hypot(eye, eye_aside) + 1e-9)
    if abs(eye) > half and face * facing > gap:  # a ray is sure to meet that face
        return (high - half if eye > 0 else low + half), FACE_SIGMA + 0.1 * gap
    if facing < SIDE_ON and high - low + 2 * gap > 2 * half:
        return (low + high) / 2, FACE_SIGMA + 0.4 * gap  # seen whole, from the side
    return max(high - half, 0.0) + min(low + half, 0.0), FACE_SIGMA + gap  # only keep the points inside


@njit(cache=True)
def start_tracks(
    rows: Floats, count: int, next_id: int, points: Floats, taken: Floats, eye: Eye, z: float, table: LaneTable
) -> tuple[int, int]:
    """Lays a box along the lane on each group of free points on the road, nearest first, while there are rows."""
    while count < len(rows):
        seed, least = -1, math.inf
        for j in range(len(points)):
            distance = (points[j, 0] - eye[0]) ** 2 + (points[j, 1] - eye[1]) ** 2
            if not taken[j] and distance < least:
                seed, least = j, distance
        if seed < 0:
            break
        x, y = points[seed, 0], points[seed, 1]
        lane, station, _ = nearest_lane(table, x, y, math.nan, z, True, ROAD_MARGIN)
        if lane < 0:
            for j in range(len(points)):
                taken[j] += abs(points[j, 0] - x) + abs(points[j, 1] - y) < SCENERY_RADIUS
            continue
        sample = table.first[lane]
        while sample < table.first[lane + 1] - 1 and table.station[sample] < station:
            sample += 1
        track = rows[count]
        for column in range(ROW_SIZE):
            track[column] = 0.0
        track[ID], track[KIND], track[X], track[Y], track[Z], track[YAW] = next_id, CAR, x, y, z, table.heading[sample]
        _lay_box(track, points, taken, eye)
        track[HITS], track[SS], track[VV], track[AA] = 1, 0.1, UNKNOWN_SPEED**2, 1.0
        count, next_id = count + 1, next_id + 1
    return count, next_id


@njit(cache=True)
def _lay_box(track: Floats, points: Floats, taken: Floats, eye: Eye) -> None:
    """The track stands on its nearest point so far."""
    track[LENGTH], track[WIDTH] = 2 * _CAR[0], 2 * (_CAR[1] - MARGIN / 2)
    rear, front, right, left = _take(track, points, taken, 0.0)
    cos, sin, dx, dy = math.cos(track[YAW]), math.sin(track[YAW]), eye[0] - track[X], eye[1] - track[Y]
    small = max(front - rear, left - right) + 2 * eye[2] * math.hypot(dx, dy) < SMALL
    track[KIND] = PEDESTRIAN if small else CAR
    track[LENGTH], track[WIDTH], track[HEIGHT] = _SMALL_THING if small else _CAR
    along = _behind_near_face(rear, front, track[LENGTH] / 2, dx * cos + dy * sin)
    across = _behind_near_face(right, left, track[WIDTH] / 2, dy * cos - dx * sin)
    track[X] += along * cos - across * sin
    track[Y] += along * sin + across * cos


@njit(cache=True)
def _behind_near_face(low: float, high: float, half: float, eye: float) -> float:
    return high - half if eye > high + half else low + half if eye < low - half else (low + high) / 2
