"""Moves the vehicles along their ways, and says which of them have to go."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from routes.walls import Walls
from scenarios.director.traffic.bodies import MOVING
from scenarios.director.traffic.following import acceleration
from scenarios.director.traffic.records import (
    ACTOR,
    BACKGROUND,
    LOOK_AHEAD,
    WAY_LANES,
    CarView,
    Conditions,
    Record,
    Records,
    Roads,
)
from scenarios.director.traffic.sideways import shift_at
from scenarios.director.traffic.sight import VIEW_MARGIN, is_out_of_view
from sensors.road_users import COLUMNS, HEIGHT, ID, KIND, LENGTH, SPEED, WIDTH, YAW, X, Y, Z

SIDEWAYS_SLOPE = 0.03  # m to the side for each metre on; any steeper, and the corners swing out
RANGE = 150.0  # m from our car within which traffic is kept, unless it sees further
FRINGE = 150.0  # m beyond that, in which vehicles come and go
ARRIVES_WITHIN = 5.0  # s in which one who is out of range must be due, to be kept
MAX_STANDING = 90.0  # s
WRECK_STAYS = 600.0  # s


@njit(cache=True)
def move_all(
    vehicles: Records, roads: Roads, walls: Walls, others: Floats, car: Floats, view: CarView, conditions: Conditions
) -> tuple[Floats, Ints]:
    rows, count, step = np.empty((len(others) + len(vehicles), COLUMNS)), len(others), conditions.step
    for i in range(count):
        for column in range(COLUMNS):
            rows[i, column] = others[i, column]
    calls, call_count = np.empty(len(vehicles), np.int64), 0
    for slot in range(len(vehicles)):
        vehicle = vehicles[slot]
        if not vehicle.active:
            continue
        speed = max(vehicle.speed + acceleration(vehicle, conditions) * step, 0.0)
        closed = advance(vehicle, roads.lanes, roads.samples, (vehicle.speed + speed) / 2 * step)
        vehicle.speed, vehicle.acceleration = speed, (speed - vehicle.speed) / step
        vehicle.lead_at += vehicle.lead_speed * step
        vehicle.room_at += vehicle.room_speed * step
        vehicle.standing_for = vehicle.standing_for + step if speed < MOVING else 0.0
        if conditions.look_period > 0 and _is_unwanted(vehicle, closed, car, max(view.reach, RANGE)):
            top = vehicle.z + vehicle.height
            eye = (car[X], car[Y], car[Z])
            vehicle.leaving = is_out_of_view(view, walls, eye, vehicle.x, vehicle.y, top, vehicle.length)
        short = vehicle.way_end < min(vehicle.odometer + LOOK_AHEAD, vehicle.ends_at)
        if vehicle.leaving or vehicle.has_new_way or (short and vehicle.lane_count < WAY_LANES):
            calls[call_count] = slot
            call_count += 1
        if not vehicle.leaving:
            write_row(vehicle, rows[count])
            count += 1
    return rows[:count], calls[:call_count]


@njit(cache=True)
def _is_unwanted(vehicle: Record, closed: bool, car: Floats, kept_within: float) -> bool:
    """Whether it is to leave once out of view. Also marks it `spent`, if a newcomer would serve better."""
    dx, dy = vehicle.x - car[X], vehicle.y - car[Y]
    distance = math.hypot(dx, dy)
    vehicle.spent = False
    if vehicle.crashed and vehicle.role != ACTOR:
        return bool(distance > kept_within + FRINGE or vehicle.standing_for > WRECK_STAYS)
    if vehicle.role != BACKGROUND:
        return bool(vehicle.odometer >= vehicle.done_at)
    if distance > kept_within + vehicle.length / 2 + VIEW_MARGIN:
        own, ours = (
            dx * math.cos(vehicle.yaw) + dy * math.sin(vehicle.yaw),
            dx * math.cos(car[YAW]) + dy * math.sin(car[YAW]),
        )
        vehicle.spent = (car[SPEED] * ours - vehicle.speed * own) * ARRIVES_WITHIN < distance * (distance - kept_within)
    is_done = vehicle.odometer >= vehicle.done_at or vehicle.standing_for > MAX_STANDING
    return bool(is_done or distance > kept_within + FRINGE or (closed and not _follows(vehicle, car)))


@njit(cache=True)
def _follows(vehicle: Record, car: Floats) -> bool:
    """One that is behind our car spoils no hazard."""
    behind = (car[X] - vehicle.x) * math.cos(car[YAW]) + (car[Y] - vehicle.y) * math.sin(car[YAW]) > 0
    return behind and math.cos(vehicle.yaw - car[YAW]) > 0.5


@njit(cache=True)
def write_row(vehicle: Record, row: Floats) -> None:
    row[ID], row[KIND], row[X], row[Y], row[Z] = vehicle.id, vehicle.kind, vehicle.x, vehicle.y, vehicle.z
    row[YAW], row[SPEED] = (vehicle.yaw + math.pi) % math.tau - math.pi, vehicle.speed
    row[LENGTH], row[WIDTH], row[HEIGHT] = vehicle.length, vehicle.width, vehicle.height


@njit(cache=True)
def advance(vehicle: Record, lanes: Records, samples: Records, distance: float) -> bool:
    """Moves a vehicle along its way. Returns whether it is now where a hazard wants no traffic."""
    shift = min(max(vehicle.wanted_offset - vehicle.offset, -SIDEWAYS_SLOPE * distance), SIDEWAYS_SLOPE * distance)
    vehicle.offset += shift
    while (
        vehicle.lane_count > 1 and vehicle.odometer - vehicle.length > vehicle.way_start + lanes[vehicle.way[0]].length
    ):
        vehicle.way_start += lanes[vehicle.way[0]].length
        vehicle.lane_count -= 1
        for k in range(vehicle.lane_count):
            vehicle.way[k] = vehicle.way[k + 1]
    station, k = vehicle.odometer + distance - vehicle.way_start, 0
    while k < vehicle.lane_count - 1 and station > lanes[vehicle.way[k]].length:
        station -= lanes[vehicle.way[k]].length
        k += 1
    lane = lanes[vehicle.way[k]]
    i = max(min(int(station / lane.spacing), lane.last_sample - lane.first_sample - 1), 0)
    before, after = samples[lane.first_sample + i], samples[lane.first_sample + i + 1]
    # Beside the centre line a bend is longer or shorter, and the speed is the one over the ground.
    moved, slope = shift_at(vehicle, vehicle.odometer)
    stretch = max(1 - before.curvature * (vehicle.offset + moved), 0.3)
    along = distance / math.sqrt(stretch**2 + slope**2)
    vehicle.odometer += along
    moved, slope = shift_at(vehicle, vehicle.odometer)
    if vehicle.odometer >= max(vehicle.out_at + vehicle.out_length, vehicle.back_at + vehicle.back_length):
        vehicle.out_length = vehicle.shift_to = 0.0
    share = (station + along - distance) / lane.spacing - i
    heading = before.heading + share * (after.heading - before.heading)
    vehicle.x = before.x + share * (after.x - before.x) - (vehicle.offset + moved) * math.sin(heading)
    vehicle.y = before.y + share * (after.y - before.y) + (vehicle.offset + moved) * math.cos(heading)
    vehicle.z = before.z + share * (after.z - before.z)
    vehicle.yaw = heading + (shift / distance if distance > 0 else 0.0) + (math.atan(slope) if slope != 0 else 0.0)
    return bool(before.closed > 0)
