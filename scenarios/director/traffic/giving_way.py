"""Whether a driver takes the gap at a junction or a merge, from who can be seen coming."""

import math

from numba import njit

from scenarios.director.traffic.bodies import MOVING, OUR_CAR
from scenarios.director.traffic.lane_scan import place_along, sample_at
from scenarios.director.traffic.lookout import BEND_ACCELERATION, MIN_BEND_SPEED
from scenarios.director.traffic.records import NOBODY, STREAM, Around, Record, Records, Roads
from scenarios.director.traffic.sight import sees_body, sees_place

SPARE_TIME = 2.0  # s between leaving a conflict and the other's arrival
PULL_AWAY = 1.5  # m/s², assumed of others
PATIENCE = 20.0  # s after which a driver takes their turn from traffic that can still stop
EASY_STOP = 2.0  # m/s²
AT_THE_LINE = 12.0  # m
EDGING_OUT = 2.5  # m from the gate, where a driver has the best view that there is to have
ROLLING = 3.0  # m/s
ROOF = 1.5  # m


@njit(cache=True)
def may_enter(
    vehicles: Records,
    slot: int,
    lane: Record,
    front: float,
    to_gate: float,
    roads: Roads,
    claims: Records,
    around: Around,
) -> bool:
    """Whether every conflict of a lane is free for a vehicle whose bumper is at station `front` of it."""
    vehicle = vehicles[slot]
    top_speed = max(vehicle.allowed, ROLLING)
    for c in range(lane.first_conflict, lane.end_conflict):
        conflict = roads.conflicts[c]
        other_lane = roads.lanes[conflict.other]
        gives_way = conflict.gives_way and vehicle.role != STREAM
        to_leave = conflict.leave + vehicle.length - front
        needs = _time_to_cover(to_leave, vehicle.speed, top_speed, min(PULL_AWAY, vehicle.power)) + SPARE_TIME
        if (
            gives_way
            and to_gate > EDGING_OUT
            and not lane.has_light
            and _is_blind(vehicle, conflict, needs, roads, around)
        ):
            return False
        index = other_lane.first_claim
        while index != NOBODY:
            claim = claims[index]
            index = claim.next
            if claim.vehicle == slot or claim.front - claim.length > conflict.other_leave:
                continue
            if claim.vehicle == OUR_CAR:
                # Standing, it blocks only the conflicts that it has entered: it may be waiting for this very vehicle.
                body, committed = 0, claim.committed and (claim.speed > MOVING or claim.front > conflict.other_enter)
            else:
                other = vehicles[claim.vehicle]
                body = other.body
                committed = other.odometer + other.length / 2 - claim.front + other_lane.gate < other.cleared_to
            if not committed and not (gives_way and _is_expected(vehicle, claim, other_lane)):
                continue
            if conflict.is_slip_road and claim.speed > ROLLING:
                in_the_way = not _merges_clear(vehicle, lane, conflict, claim, front)
            else:
                to_come = conflict.other_enter - claim.front
                in_the_way = committed or _time_to_cover(to_come, claim.speed, max(claim.speed, 8.0), PULL_AWAY) < needs
            # A reservation stands for the glances by which two drivers settle who goes. Our car has to be seen.
            if in_the_way and ((committed and claim.vehicle != OUR_CAR) or sees_body(vehicle, body, around)):
                return False
    return True


@njit(cache=True)
def _is_expected(vehicle: Record, claim: Record, other_lane: Record) -> bool:
    """Whether the driver expects someone to use their right of way."""
    if claim.held:
        return False
    if claim.speed <= MOVING:
        return bool(claim.front > -AT_THE_LINE and vehicle.waiting_for < vehicle.waits)
    can_stop = claim.speed**2 < 2 * EASY_STOP * (other_lane.gate - claim.front - claim.speed)
    return bool(vehicle.waiting_for < PATIENCE or not can_stop)


@njit(cache=True)
def _is_blind(vehicle: Record, conflict: Record, needs: float, roads: Roads, around: Around) -> bool:
    """Whether someone at the limit, near enough to matter, could be hidden on the other road."""
    if len(around.walls.rows) == 0 and around.visibility == math.inf:
        return False
    limit = roads.samples[roads.lanes[conflict.other].first_sample].limit
    distance = needs * (limit if limit < math.inf else vehicle.cruise_speed)
    for share in (1.0, 0.6, 0.3):
        lane, station = place_along(roads.lanes, conflict.other, conflict.other_enter - share * distance)
        sample = sample_at(roads, lane, station)
        if not sees_place(vehicle, sample.x, sample.y, sample.z + ROOF, around):
            return True
    return False


@njit(cache=True)
def _merges_clear(vehicle: Record, lane: Record, conflict: Record, claim: Record, front: float) -> bool:
    """Whether the two will be a safe gap apart, one behind the other, where their lanes run together.

    To go behind, that must hold if the vehicle gets there as soon as it can; to go ahead, if it is slow.
    """
    to_enter = max(conflict.enter - front, 0.0)
    in_bend = max(math.sqrt(BEND_ACCELERATION * lane.bend_radius), MIN_BEND_SPEED)
    top_speed = min(max(vehicle.allowed, ROLLING), in_bend)
    lead = claim.front + conflict.align - front - to_enter

    speed = min(max(in_bend, vehicle.speed), math.sqrt(vehicle.speed**2 + 2 * vehicle.power * to_enter))
    gap = lead + claim.speed * _time_to_cover(to_enter, vehicle.speed, max(speed, MOVING), vehicle.power) - claim.length
    if _is_safe_gap(vehicle, conflict, gap, min(speed, top_speed) - claim.speed, 0.6 * vehicle.headway * top_speed):
        return True
    speed = min(top_speed, math.sqrt(vehicle.speed**2 + vehicle.power * to_enter))
    gap = -lead - claim.speed * 2 * to_enter / max(vehicle.speed + speed, MOVING) - vehicle.length
    return _is_safe_gap(vehicle, conflict, gap, claim.speed - speed, (vehicle.cut_in + 0.4) * claim.speed)


@njit(cache=True)
def _is_safe_gap(vehicle: Record, conflict: Record, gap: float, closing: float, time_gap: float) -> bool:
    care, closing = 1.0 if conflict.gives_way else 0.5, max(closing, 0.0)
    return bool(gap > 2.0 + care * (time_gap + 1.5 * closing) + closing**2 / (2 * vehicle.imposes))


@njit(cache=True)
def _time_to_cover(distance: float, speed: float, top_speed: float, acceleration: float) -> float:
    distance = max(distance, 0.0)
    return max((math.sqrt(speed**2 + 2 * acceleration * distance) - speed) / acceleration, distance / top_speed)
