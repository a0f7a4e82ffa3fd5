"""Lights, stop signs and gates. A vehicle reserves its whole way through a junction before it is too close to stop.

Reservations are granted one vehicle at a time, so two that conflict are never held together. Nobody waits for a
vehicle that is itself standing before its gate, so there is no ring of waiting.
"""

import math

import numpy as np
from numba import njit

from routes.geometry import Ints
from scenarios.director.traffic.records import (
    AMBER,
    CLAIM,
    GREEN,
    NOBODY,
    STOP_SIGN,
    STREAM,
    WAY_LANES,
    Record,
    Records,
)

AMBER_BRAKING = 3.0  # m/s²; who would need more drives on
COMMIT_BRAKING = 2.2  # m/s²
SHORT_OF_LINE = 0.6  # m
SHORT_OF_GATE = 1.0  # m
CLAIM_HORIZON = 10.0  # s
STANDSTILL = 0.05  # m/s


@njit(cache=True)
def post_claims(vehicles: Records, lanes: Records, car_claims: Records) -> Records:
    """Lists, on each lane with a gate, those who are on it or heading for it."""
    claims = np.empty(len(car_claims) + WAY_LANES * len(vehicles), CLAIM)
    count = len(car_claims)
    for i in range(count):
        claims[i] = car_claims[i]
    for slot in range(len(vehicles)):
        vehicle = vehicles[slot]
        front = vehicle.odometer + vehicle.length / 2
        start = vehicle.way_start
        for k in range(vehicle.lane_count if vehicle.active else 0):
            lane = lanes[vehicle.way[k]]
            if start > vehicle.ends_at or start > max(front + 20 + vehicle.speed * CLAIM_HORIZON, vehicle.cleared_to):
                break
            if lane.gate < math.inf:
                claim = claims[count]
                claim.lane, claim.vehicle, claim.front = vehicle.way[k], slot, front - start
                claim.length, claim.speed = vehicle.length, vehicle.speed
                claim.committed, claim.held = False, front + vehicle.free_run < start + lane.gate
                count += 1
            start += lane.length
    for i in range(count):
        lane = lanes[claims[i].lane]
        claims[i].next, lane.first_claim = lane.first_claim, i
    return claims[:count]


@njit(cache=True)
def signal_ahead(vehicle: Record, lanes: Records, lines: Records, colours: Ints, look: float, hardest: float) -> float:
    """Where a light or a stop sign holds the front bumper."""
    front, start = vehicle.odometer + vehicle.length / 2, vehicle.way_start
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        if start > front + look:
            break
        for i in range(lane.first_line, lane.end_line):
            line, light = start + lines[i].station, lines[i].light
            if line < front:
                continue
            if light == STOP_SIGN:
                if line - front < 2 * SHORT_OF_LINE and vehicle.speed < STANDSTILL:
                    vehicle.stopped_for = line
                if line > vehicle.stopped_for + 0.1 and vehicle.role != STREAM:
                    return line - SHORT_OF_LINE
            elif colours[light] != GREEN:
                braking = min(AMBER_BRAKING, hardest) if colours[light] == AMBER else hardest
                if vehicle.speed**2 <= 2 * braking * (line - front):
                    return line - SHORT_OF_LINE
        start += lane.length
    return math.inf


@njit(cache=True)
def next_gate(vehicle: Record, lanes: Records) -> tuple[int, int, float, float]:
    """The next unreserved passage: its range of lanes in the way, where its first lane starts, and its end."""
    start = vehicle.way_start
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        if vehicle.cleared_to <= start + lane.gate < vehicle.ends_at:
            end_lane, end = k + 1, start + lane.gate_end
            while lane.in_junction and end_lane < vehicle.lane_count and lanes[vehicle.way[end_lane]].in_junction:
                end += lanes[vehicle.way[end_lane]].length
                end_lane += 1
            return k, end_lane, start, end
        start += lane.length
    return NOBODY, NOBODY, math.inf, math.inf


@njit(cache=True)
def give_up_reservation(vehicle: Record, lanes: Records, held_at: float) -> None:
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
