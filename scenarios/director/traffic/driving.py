"""One step of the whole fleet: the Intelligent Driver Model (Treiber et al., 2000), with planned stops at lines."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from scenarios.director.traffic.bodies import MOVING, OUR_CAR, gather_bodies, hash_bodies
from scenarios.director.traffic.lookout import CROSSING, PLANNED_BRAKING, allowed_speed, first_in_the_way
from scenarios.director.traffic.motion import move_all
from scenarios.director.traffic.records import BACKGROUND, LOOK_AHEAD, NOBODY, STREAM, Record, Records
from scenarios.director.traffic.right_of_way import (
    COMMIT_BRAKING,
    SHORT_OF_GATE,
    STANDSTILL,
    may_enter,
    next_gate,
    post_claims,
    signal_ahead,
)
from sensors.road_users import PEDESTRIAN

ACCELERATION = 1.8  # m/s²
COMFORTABLE_BRAKING = 2.0  # m/s²
HEADWAY = 1.3  # s
SIGHT_TIME = 5.0  # s ahead, at most, that a vehicle looks for others
MIN_GAP = 2.5  # m
ROOM_TO_RETURN = 10.0  # m left to a car that comes head-on
STREAM_BRAKING = 2.5  # m/s² that a stream's car must need before it brakes at all


@njit(cache=True)
def step_fleet(
    vehicles: Records,
    lanes: Records,
    samples: Records,
    lines: Records,
    conflicts: Records,
    colours: Ints,
    others: Floats,
    car: Floats,
    car_yaw_rate: float,
    car_claims: Records,
    hardest: float,
    step: float,
) -> tuple[Floats, Ints]:
    """Returns `others` and the fleet as rows, and the slots of those who are leaving or need more of their way."""
    bodies = gather_bodies(vehicles, others, car, car_yaw_rate)
    first, entries = hash_bodies(bodies)
    claims = post_claims(vehicles, lanes, car_claims)
    accelerations = np.empty(len(vehicles))
    for slot in range(len(vehicles)):
        vehicle = vehicles[slot]
        if not vehicle.active:
            continue
        speed, front = vehicle.speed, vehicle.odometer + vehicle.length / 2
        look = 25.0 + speed + speed**2 / (2 * PLANNED_BRAKING)
        allowed = allowed_speed(vehicle, lanes, samples, look, hardest)
        held_at = signal_ahead(vehicle, lanes, lines, colours, look, hardest)
        _give_up_reservation(vehicle, lanes, held_at)

        first_lane, end_lane, start, end = next_gate(vehicle, lanes)
        gate = start + lanes[vehicle.way[first_lane]].gate if first_lane != NOBODY else math.inf
        at_gate = gate < min(front + look, held_at)
        sight = max(min(look, 40.0 + SIGHT_TIME * speed), end - front + 2 * vehicle.length if at_gate else 0.0)
        sight = min(sight, vehicle.leaves_at - front + 10)
        index, gap, alike = first_in_the_way(vehicle, slot, lanes, samples, sight, bodies, first, entries)
        leader_speed, free_run, obstructed = 0.0, math.inf, False
        if index != NOBODY:
            body = bodies[index]
            leader_speed = 0.0 if body.is_forecast else max(body.speed * alike, 0.0)
            if alike < -CROSSING and body.kind != PEDESTRIAN:
                gap = max(gap - body.speed * (1.0 + body.speed / 8) - ROOM_TO_RETURN, min(gap, 1.0) + gap / 4)
            is_passing = alike < CROSSING / 2 and body.speed > MOVING and body.vehicle != NOBODY
            free_run = math.inf if is_passing else max(gap - MIN_GAP, 0.0) + (body.free_run if alike > 0 else 0.0)
            obstructed = _is_obstacle(body, alike, vehicles) and gap < 15.0 and speed < allowed / 2

        waiting = False
        if at_gate:
            free = front + free_run > end + vehicle.length or end > vehicle.leaves_at
            for k in range(first_lane, end_lane):
                lane = lanes[vehicle.way[k]]
                top = max(allowed, 3.0)
                free = free and may_enter(vehicles, slot, lane, front - start, top, lanes, conflicts, claims)
                start += lane.length
            too_close = speed**2 > 2 * hardest * (gate - front)
            if too_close or (free and gate - front < 2 * SHORT_OF_GATE + speed**2 / (2 * COMMIT_BRAKING)):
                vehicle.cleared_to = max(end, gate + 0.01) - 0.001
            elif not free:
                held_at, waiting = gate - SHORT_OF_GATE, speed < MOVING

        vehicle.held_at, vehicle.free_run = held_at, min(free_run, max(held_at - front, 0.0), LOOK_AHEAD)
        if vehicle.forced_braking > 0:
            vehicle.free_run = min(vehicle.free_run, speed**2 / (2 * vehicle.forced_braking))
        vehicle.waiting_for = vehicle.waiting_for + step if waiting else 0.0
        vehicle.obstructed_for = vehicle.obstructed_for + step if obstructed else 0.0
        accelerations[slot] = max(_acceleration(vehicle, allowed, gap, leader_speed, step), -hardest)
    for i in range(len(claims)):
        lanes[claims[i].lane].first_claim = NOBODY
    return move_all(vehicles, accelerations, lanes, samples, others, car, step)


@njit(cache=True)
def _give_up_reservation(vehicle: Record, lanes: Records, held_at: float) -> None:
    """Who is held by a signal, or stands, does not keep the junctions ahead from others."""
    front, start = vehicle.odometer + vehicle.length / 2, vehicle.way_start
    limit = front if vehicle.speed < STANDSTILL else max(held_at, front)
    was_in_junction = False
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        if start > vehicle.cleared_to:
            return
        if limit < start + lane.gate < vehicle.cleared_to and not (was_in_junction and lane.in_junction):
            vehicle.cleared_to = start + lane.gate - 0.001
        start, was_in_junction = start + lane.length, lane.in_junction


@njit(cache=True)
def _is_obstacle(body: Record, alike: float, vehicles: Records) -> bool:
    """Whether waiting behind this body may never end."""
    if body.vehicle == NOBODY:
        return body.kind != PEDESTRIAN or body.speed == 0
    is_slow_actor = body.vehicle != OUR_CAR and vehicles[body.vehicle].role != BACKGROUND and body.speed > MOVING
    return is_slow_actor or (alike < CROSSING / 2 and body.speed < MOVING)


@njit(cache=True)
def _acceleration(vehicle: Record, allowed: float, gap: float, leader_speed: float, step: float) -> float:
    speed = vehicle.speed
    wanted = min(ACCELERATION, max((allowed - speed) / step, -COMFORTABLE_BRAKING))
    if vehicle.role == BACKGROUND and speed < allowed:
        wanted = min(wanted, ACCELERATION * (1 - (speed / allowed) ** 4))
    needed = (speed**2 - leader_speed**2) / (2 * max(gap - MIN_GAP / 2, 0.01))
    if vehicle.role == STREAM:
        if needed > STREAM_BRAKING or gap < MIN_GAP:
            wanted = min(wanted, -max(1.2 * needed, 1.0))
    elif gap < math.inf:
        closing = speed * (speed - leader_speed) / (2 * math.sqrt(ACCELERATION * COMFORTABLE_BRAKING))
        following = ACCELERATION * (1 - ((MIN_GAP + max(speed * HEADWAY + closing, 0.0)) / max(gap, 0.01)) ** 2)
        # Plain IDM stamps on the brake when someone cuts in. A driver brakes as the closing speed demands.
        wanted = min(wanted, max(following, -max(1.3 * needed, COMFORTABLE_BRAKING) - (4.0 if gap < 1.0 else 0.0)))
    to_line = vehicle.held_at - vehicle.odometer - vehicle.length / 2
    if to_line < 0.05:
        wanted = min(wanted, -PLANNED_BRAKING - speed**2 / SHORT_OF_GATE)
    elif (speed + max(wanted, 0.0) * step) ** 2 > 2 * PLANNED_BRAKING * (to_line - speed * step):
        wanted = min(wanted, -(speed**2) / (2 * to_line))
    return min(wanted, -vehicle.forced_braking) if vehicle.forced_braking > 0 else wanted
