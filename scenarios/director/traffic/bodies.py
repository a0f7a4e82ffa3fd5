"""Everything that traffic could hit, in a spatial hash, so that a look ahead costs the same in any crowd."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from routes.lane_table import SAME_LEVEL
from scenarios.director.traffic.records import BODY, NOBODY, Record, Records
from sensors.road_users import BICYCLE, KIND, LENGTH, PEDESTRIAN, SPEED, WIDTH, YAW, X, Y, Z

CELL = 16.0  # m
LONGEST_REACH = 4.5  # m from the centre of the longest vehicle to its corner
WALKING_FORECAST = 3.0  # s
FORECAST_STEPS = 3
OUR_CAR = -2  # in place of a vehicle's slot
MOVING = 0.5  # m/s


@njit(cache=True)
def gather_bodies(vehicles: Records, others: Floats, car: Floats, car_yaw_rate: float) -> Records:
    """The fleet, the other road users and our car, with forecasts of those who may cut across a lane."""
    bodies = np.empty(len(vehicles) + 2 * len(others) + 1 + FORECAST_STEPS, BODY)
    count = 0
    for slot in range(len(vehicles)):
        vehicle, body = vehicles[slot], bodies[count]
        if vehicle.active:
            body.x, body.y, body.z, body.yaw = vehicle.x, vehicle.y, vehicle.z, vehicle.yaw
            body.length, body.width, body.speed = vehicle.length, vehicle.width, vehicle.speed
            body.free_run, body.kind, body.vehicle, body.is_forecast = vehicle.free_run, vehicle.kind, slot, False
            body.cos, body.sin = math.cos(body.yaw), math.sin(body.yaw)
            count += 1
    for i in range(len(others)):
        row = others[i]
        _fill(bodies[count], row, 0.0, 0.0, NOBODY)
        count += 1
        if row[SPEED] > 0 and (row[KIND] == PEDESTRIAN or row[KIND] == BICYCLE):
            ahead = min(row[SPEED], 2.5) * WALKING_FORECAST
            _fill(bodies[count], row, ahead / 2, 0.0, NOBODY)
            bodies[count].length += ahead
            count += 1
    _fill(bodies[count], car, 0.0, 0.0, OUR_CAR)
    count += 1
    if car[SPEED] > MOVING:
        hard_stop = 0.5 * car[SPEED] + car[SPEED] ** 2 / 10
        for step in range(1, FORECAST_STEPS + 1):
            ahead = hard_stop * step / FORECAST_STEPS
            _fill(bodies[count], car, ahead, ahead * car_yaw_rate / car[SPEED], OUR_CAR)
            count += 1
    return bodies[:count]


@njit(cache=True)
def _fill(body: Record, row: Floats, ahead: float, turned: float, owner: int) -> None:
    body.x = row[X] + ahead * math.cos(row[YAW] + turned / 2)
    body.y = row[Y] + ahead * math.sin(row[YAW] + turned / 2)
    body.z, body.yaw, body.length, body.width, body.speed = (
        row[Z],
        row[YAW] + turned,
        row[LENGTH],
        row[WIDTH],
        row[SPEED],
    )
    body.cos, body.sin = math.cos(body.yaw), math.sin(body.yaw)
    body.free_run = 5 * row[SPEED] if row[SPEED] > MOVING else 0.0
    body.kind, body.vehicle, body.is_forecast = int(row[KIND]), owner, ahead > 0


@njit(cache=True)
def bucket_of(x: float, y: float, buckets: int) -> int:
    return (math.floor(x / CELL) * 73856093 ^ math.floor(y / CELL) * 19349663) & (buckets - 1)


@njit(cache=True)
def hash_bodies(bodies: Records) -> tuple[Ints, Ints]:
    """Each bucket's first entry, and entries of (body, next entry). A body is in every cell it can be touched from."""
    buckets = 64
    while buckets < 16 * len(bodies):
        buckets *= 2
    first = np.empty(buckets, np.int64)
    for bucket in range(buckets):
        first[bucket] = NOBODY
    entries = np.empty((9 * len(bodies), 2), np.int64)
    count = 0
    for i in range(len(bodies)):
        body = bodies[i]
        reach = min((body.length + body.width) / 2 + LONGEST_REACH, CELL - 0.01)
        for column in range(math.floor((body.x - reach) / CELL), math.floor((body.x + reach) / CELL) + 1):
            for row in range(math.floor((body.y - reach) / CELL), math.floor((body.y + reach) / CELL) + 1):
                bucket = bucket_of((column + 0.5) * CELL, (row + 0.5) * CELL, buckets)
                entries[count, 0], entries[count, 1] = i, first[bucket]
                first[bucket] = count
                count += 1
    return first, entries


@njit(cache=True)
def has_room(
    rows: Floats, x: float, y: float, z: float, yaw: float, speed: float, length: float, headway: float
) -> bool:
    """Whether a vehicle could appear here with nobody having to brake hard, itself included."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    for i in range(len(rows)):
        other = rows[i]
        dx, dy = other[X] - x, other[Y] - y
        fastest, bumpers = max(speed, other[SPEED]), (length + other[LENGTH]) / 2 + 2.0
        if abs(other[Z] - z) > 2 * SAME_LEVEL or dx**2 + dy**2 > (bumpers + fastest * headway + fastest**2 / 5) ** 2:
            continue
        other_cos, other_sin = math.cos(other[YAW]), math.sin(other[YAW])
        alike = cos * other_cos + sin * other_sin
        ahead, left = dx * cos + dy * sin, dy * cos - dx * sin
        if abs(ahead) < bumpers and abs(left) < 1.5 + (other[WIDTH] + other[LENGTH] * math.sqrt(abs(1 - alike**2))) / 2:
            return False
        if alike < -0.9 and abs(left) > 2.0:
            continue  # in the oncoming lane
        behind, beside = -dx * other_cos - dy * other_sin, dx * other_sin - dy * other_cos
        for gap, across, follower, leader in (ahead, left, speed, other[SPEED]), (behind, beside, other[SPEED], speed):
            needed = bumpers + follower * headway + max(follower**2 - (leader * max(alike, 0.0)) ** 2, 0.0) / 5
            if 0 < gap < needed and abs(across) < 2.0 + 0.1 * gap + gap * (1 - abs(alike)):
                return False
    return True
