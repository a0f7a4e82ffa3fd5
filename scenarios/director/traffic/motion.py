"""Moves the vehicles along their ways, and says which of them have to go."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from scenarios.director.traffic.bodies import MOVING
from scenarios.director.traffic.records import BACKGROUND, LOOK_AHEAD, WAY_LANES, Record, Records
from sensors.road_users import COLUMNS, HEIGHT, ID, KIND, LENGTH, SPEED, WIDTH, YAW, X, Y, Z

SIDEWAYS_SLOPE = 0.03  # m to the side for each metre on; any steeper, and the corners swing out
RANGE = 150.0  # m from our car

# Background traffic neither overtakes nor reverses, so what it can't get past, it leaves.
MAX_OBSTRUCTED = 6.0  # s
MAX_STANDING = 90.0  # s


@njit(cache=True)
def move_all(
    vehicles: Records, accelerations: Floats, lanes: Records, samples: Records, others: Floats, car: Floats, step: float
) -> tuple[Floats, Ints]:
    rows, count = np.empty((len(others) + len(vehicles), COLUMNS)), len(others)
    for i in range(count):
        for column in range(COLUMNS):
            rows[i, column] = others[i, column]
    calls, call_count = np.empty(len(vehicles), np.int64), 0
    for slot in range(len(vehicles)):
        vehicle = vehicles[slot]
        if not vehicle.active:
            continue
        speed = max(vehicle.speed + accelerations[slot] * step, 0.0)
        closed = advance(vehicle, lanes, samples, (vehicle.speed + speed) / 2 * step)
        vehicle.speed = speed
        vehicle.standing_for = vehicle.standing_for + step if speed < MOVING else 0.0
        out_of_range = (vehicle.x - car[X]) ** 2 + (vehicle.y - car[Y]) ** 2 > RANGE**2
        stuck = vehicle.obstructed_for > MAX_OBSTRUCTED or vehicle.standing_for > MAX_STANDING
        unwanted = vehicle.role == BACKGROUND and (out_of_range or stuck or (closed and not _follows(vehicle, car)))
        vehicle.leaving = unwanted or vehicle.odometer >= vehicle.leaves_at
        short = vehicle.way_end < min(vehicle.odometer + LOOK_AHEAD, vehicle.leaves_at)
        if vehicle.leaving or (short and vehicle.lane_count < WAY_LANES):
            calls[call_count] = slot
            call_count += 1
        if not vehicle.leaving:
            write_row(vehicle, rows[count])
            count += 1
    return rows[:count], calls[:call_count]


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
    along = distance / max(1 - before.curvature * vehicle.offset, 0.3)
    vehicle.odometer += along
    share = (station + along - distance) / lane.spacing - i
    heading = before.heading + share * (after.heading - before.heading)
    vehicle.x = before.x + share * (after.x - before.x) - vehicle.offset * math.sin(heading)
    vehicle.y = before.y + share * (after.y - before.y) + vehicle.offset * math.cos(heading)
    vehicle.z = before.z + share * (after.z - before.z)
    vehicle.yaw = heading + (shift / distance if distance > 0 else 0.0)
    return bool(before.closed > 0)
