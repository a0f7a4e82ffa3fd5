"""Everything that traffic could hit, in a spatial hash, so that a look ahead costs the same in any crowd."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from routes.lane_table import SAME_LEVEL
from scenarios.director.traffic.records import BODY, NOBODY, CarSigns, Record, Records
from scenarios.director.traffic.sideways import shift_at
from scenarios.director.traffic.sight import TALL
from sensors.road_users import BICYCLE, HEIGHT, ID, KIND, LENGTH, PEDESTRIAN, SPEED, WIDTH, YAW, X, Y, Z

CELL = 16.0  # m
LONGEST_REACH = 4.5  # m from the centre of the longest vehicle to its corner
WALKING_FORECAST = 3.0  # s
FORECAST_STEPS = 3
OUR_CAR = -2  # in place of a vehicle's slot
MOVING = 0.5  # m/s
LANE_WIDTH = 3.5  # m by which one who indicates is expected to move
HARDEST_SEEN = 10.0  # m/s²
FAST_ROAD = 19.0  # m/s


@njit(cache=True)
def gather_bodies(vehicles: Records, others: Floats, car: Floats, signs: CarSigns) -> Records:
    """Our car, the fleet and the other road users, with forecasts of those who may cut across a lane."""
    bodies = np.empty(len(vehicles) + 2 * len(others) + 1 + FORECAST_STEPS, BODY)
    _fill(bodies[0], car, 0.0, 0.0, OUR_CAR, 0)
    bodies[0].braking, bodies[0].aim = min(max(-signs.acceleration, 0.0), HARDEST_SEEN), LANE_WIDTH * signs.indicator
    bodies[0].is_stranded = signs.hazard
    count = 1
    if car[SPEED] > MOVING:
        hard_stop = 0.5 * car[SPEED] + car[SPEED] ** 2 / 10
        for step in range(1, FORECAST_STEPS + 1):
            ahead = hard_stop * step / FORECAST_STEPS
            _fill(bodies[count], car, ahead, ahead * signs.yaw_rate / car[SPEED], OUR_CAR, 0)
            count += 1
    for slot in range(len(vehicles)):
        if vehicles[slot].active:
            _fill_from_vehicle(bodies[count], vehicles[slot], slot, count)
            count += 1
    for i in range(len(others)):
        row = others[i]
        _fill(bodies[count], row, 0.0, 0.0, NOBODY, count)
        count += 1
        if row[SPEED] > 0 and (row[KIND] == PEDESTRIAN or row[KIND] == BICYCLE):
            ahead = min(row[SPEED], 2.5) * WALKING_FORECAST
            _fill(bodies[count], row, ahead / 2, 0.0, NOBODY, count - 1)
            bodies[count].length += ahead
            count += 1
    return bodies[:count]


@njit(cache=True)
def _fill_from_vehicle(body: Record, vehicle: Record, slot: int, index: int) -> None:
    body.x, body.y, body.z, body.yaw = vehicle.x, vehicle.y, vehicle.z, vehicle.yaw
    body.cos, body.sin = math.cos(body.yaw), math.sin(body.yaw)
    body.length, body.width, body.height = vehicle.length, vehicle.width, vehicle.height
    body.speed, body.braking = vehicle.speed, max(-vehicle.acceleration, 0.0)
    body.free_run, body.halts_in, body.aim = vehicle.free_run, vehicle.halts_in, LANE_WIDTH * vehicle.indicator
    if vehicle.odometer < vehicle.out_at + vehicle.out_length:
        body.aim = vehicle.shift_to - shift_at(vehicle, vehicle.odometer)[0]
    body.id, body.kind, body.vehicle, body.source = vehicle.id, vehicle.kind, slot, index
    body.is_forecast, body.is_stranded = False, vehicle.crashed
    vehicle.body = index


@njit(cache=True)
def _fill(body: Record, row: Floats, ahead: float, turned: float, owner: int, source: int) -> None:
    body.x = row[X] + ahead * math.cos(row[YAW] + turned / 2)
    body.y = row[Y] + ahead * math.sin(row[YAW] + turned / 2)
    body.z, body.yaw, body.speed, body.braking = row[Z], row[YAW] + turned, row[SPEED], 0.0
    body.length, body.width, body.height = row[LENGTH], row[WIDTH], row[HEIGHT]
    body.cos, body.sin = math.cos(body.yaw), math.sin(body.yaw)
    body.free_run, body.halts_in, body.aim = 5 * row[SPEED] if row[SPEED] > MOVING else 0.0, math.inf, 0.0
    body.id, body.kind, body.vehicle, body.source = int(row[ID]), int(row[KIND]), owner, source
    body.is_forecast, body.is_stranded = ahead > 0, owner == NOBODY


@njit(cache=True)
def tall_bodies(bodies: Records) -> Ints:
    tall, count = np.empty(len(bodies), np.int64), 0
    for i in range(len(bodies)):
        if bodies[i].height >= TALL and not bodies[i].is_forecast:
            tall[count] = i
            count += 1
    return tall[:count]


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
        # A slow road may wind between the two. On a fast one their headings tell, and the next lane is no hindrance.
        fan = 0.1 if fastest < FAST_ROAD else min(0.01 + math.sqrt(abs(1 - alike**2)), 0.1)
        for gap, across, follower, leader in (ahead, left, speed, other[SPEED]), (behind, beside, other[SPEED], speed):
            needed = bumpers + follower * headway + max(follower**2 - (leader * max(alike, 0.0)) ** 2, 0.0) / 5
            if 0 < gap < needed and abs(across) < 2.0 + fan * gap + gap * (1 - abs(alike)):
                return False
    return True
