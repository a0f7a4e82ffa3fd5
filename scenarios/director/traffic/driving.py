"""One step of the whole fleet. Drivers look round and decide ten times a second, and work the pedals at every step."""

import math

from numba import njit

from routes.geometry import Floats, Ints
from routes.walls import Walls
from scenarios.director.traffic.bodies import MOVING, OUR_CAR, gather_bodies, hash_bodies, tall_bodies
from scenarios.director.traffic.following import COMFORTABLE_BRAKING, MIN_GAP, braking_needed
from scenarios.director.traffic.giving_way import may_enter
from scenarios.director.traffic.lane_changes import consider_lane_change, must_look_again
from scenarios.director.traffic.lookout import CROSSING, PLANNED_BRAKING, allowed_speed, first_in_the_way, touched_body
from scenarios.director.traffic.motion import move_all
from scenarios.director.traffic.passing import consider_passing, keep_passing
from scenarios.director.traffic.reaction import react, remember
from scenarios.director.traffic.records import (
    BACKGROUND,
    LOOK_AHEAD,
    NOBODY,
    STREAM,
    Around,
    CarSigns,
    CarView,
    Conditions,
    Record,
    Records,
    Roads,
)
from scenarios.director.traffic.right_of_way import (
    COMMIT_BRAKING,
    SHORT_OF_GATE,
    give_up_reservation,
    next_gate,
    post_claims,
    signal_ahead,
)
from scenarios.director.traffic.sideways import CLEAR_AFTER, EASY_LENGTHS, speed_in_move
from scenarios.director.traffic.sight import TALL, sees_body, speed_in_fog
from sensors.road_users import PEDESTRIAN

SIGHT_TIME = 5.0  # s ahead, at most, that a vehicle looks for others
ROOM_TO_RETURN = 10.0  # m left to a vehicle that comes head-on
THOUGHT_PERIOD = 0.5  # s between two thoughts of another lane
SETTLING = 5.0  # s after a move before the next is thought of
SLOW = 0.7  # of the speed that a driver wants
QUEUE_LENGTH = 30.0  # m before a signal or a junction within which someone who stands is taken to be waiting
BENEFIT_OF_DOUBT = 6.0  # s behind someone slow who shows no hazard lights
YIELDS_FOR = 12.0  # s, at most, to an indicator
OTHER_TURN_AFTER = 5.0  # s before a junction whose exit is full; less than a green phase


@njit(cache=True)
def step_fleet(
    vehicles: Records,
    roads: Roads,
    walls: Walls,
    colours: Ints,
    others: Floats,
    car: Floats,
    signs: CarSigns,
    car_claims: Records,
    view: CarView,
    conditions: Conditions,
) -> tuple[Floats, Ints]:
    """Returns `others` and the fleet as rows, and the slots of those who are leaving or need more of their way."""
    if conditions.look_period > 0:
        bodies = gather_bodies(vehicles, others, car, signs)
        first, entries = hash_bodies(bodies)
        around = Around(bodies, first, entries, tall_bodies(bodies), walls, conditions.visibility)
        claims = post_claims(vehicles, roads.lanes, car_claims)
        for slot in range(len(vehicles)):
            if vehicles[slot].active and not _has_crashed(vehicles, slot, around):
                _decide(vehicles, slot, roads, colours, claims, around, conditions)
        for i in range(len(claims)):
            roads.lanes[claims[i].lane].first_claim = NOBODY
    return move_all(vehicles, roads, walls, others, car, view, conditions)


@njit(cache=True)
def _has_crashed(vehicles: Records, slot: int, around: Around) -> bool:
    vehicle = vehicles[slot]
    index = touched_body(vehicle, around) if vehicle.speed > MOVING else NOBODY
    if index != NOBODY:
        body = around.bodies[index]
        vehicle.crashed = True
        vehicle.speed = min(vehicle.speed, max(body.speed * math.cos(body.yaw - vehicle.yaw), 0.0))
        if body.vehicle != NOBODY:
            vehicles[body.vehicle].crashed = True
    if vehicle.crashed:  # it holds no right of way: others see where it is, and go round or wait
        vehicle.free_run, vehicle.halts_in, vehicle.cleared_to, vehicle.indicator = 0.0, 0.0, -math.inf, 0
    return bool(vehicle.crashed)


@njit(cache=True)
def _decide(
    vehicles: Records, slot: int, roads: Roads, colours: Ints, claims: Records, around: Around, conditions: Conditions
) -> None:
    vehicle, lanes, hardest, period = vehicles[slot], roads.lanes, conditions.hardest, conditions.look_period
    speed, front = vehicle.speed, vehicle.odometer + vehicle.length / 2
    look = 25.0 + speed + speed**2 / (2 * PLANNED_BRAKING)
    vehicle.allowed = allowed_speed(vehicle, lanes, roads.samples, look, hardest)
    if around.visibility < math.inf:
        vehicle.allowed = min(vehicle.allowed, speed_in_fog(around.visibility, vehicle.reaction, hardest))
    if vehicle.shift_to != 0 and vehicle.odometer <= vehicle.back_at:
        vehicle.allowed = min(vehicle.allowed, keep_passing(vehicle, roads, around))
    vehicle.allowed = min(vehicle.allowed, speed_in_move(vehicle))
    if must_look_again(vehicle, roads, hardest, around):
        vehicle.allowed = 0.0
    vehicle.trim = (vehicle.allowed - speed) / period
    held_at = min(_held_by_signal(vehicle, roads, colours, min(look, around.visibility), conditions), vehicle.ends_at)
    give_up_reservation(vehicle, lanes, held_at)

    first_lane, end_lane, start, end = next_gate(vehicle, lanes)
    gate = start + lanes[vehicle.way[first_lane]].gate if first_lane != NOBODY else math.inf
    at_gate = gate < min(front + look, held_at)
    sight = max(min(look, 40.0 + SIGHT_TIME * speed), end - front + 2 * vehicle.length if at_gate else 0.0)
    index, gap, alike, asking, asking_gap = first_in_the_way(vehicle, roads, sight, around)
    free_run = _follow(vehicles, slot, index, gap, alike, around, period)
    _let_in(vehicle, asking, asking_gap, around, period)

    waiting = False
    if at_gate:
        has_room = free = front + free_run > min(end + vehicle.length, vehicle.ends_at - 1)
        for k in range(first_lane, end_lane):
            lane = lanes[vehicle.way[k]]
            free = free and may_enter(vehicles, slot, lane, front - start, gate - front, roads, claims, around)
            start += lane.length
        too_close = speed**2 > 2 * hardest * (gate - front)
        if too_close or (free and gate - front < 2 * SHORT_OF_GATE + speed**2 / (2 * COMMIT_BRAKING)):
            vehicle.cleared_to = max(end, gate + 0.01) - 0.001
        elif not free:
            held_at, waiting = gate - SHORT_OF_GATE, speed < MOVING
            if not has_room and gate - front < vehicle.length and vehicle.role == BACKGROUND:
                _think_of_another_turn(vehicle, lanes, first_lane, period)

    vehicle.held_at, vehicle.free_run = held_at, min(free_run, max(held_at - front, 0.0), LOOK_AHEAD)
    vehicle.halts_in = max(min(held_at - front, vehicle.queue_at - vehicle.odometer), 0.0)
    if vehicle.lead_speed < MOVING:
        vehicle.halts_in = min(vehicle.halts_in, max(vehicle.lead_at - vehicle.odometer - MIN_GAP, 0.0))
    if vehicle.forced_braking > 0:
        vehicle.free_run = min(vehicle.free_run, speed**2 / (2 * vehicle.forced_braking))
    vehicle.waiting_for = vehicle.waiting_for + period if waiting else 0.0
    if vehicle.role == BACKGROUND and not vehicle.has_new_way:
        _get_on(vehicles, slot, index, gap, alike, min(held_at, gate) - front, roads, around, conditions)


@njit(cache=True)
def _held_by_signal(vehicle: Record, roads: Roads, colours: Ints, look: float, conditions: Conditions) -> float:
    """One who stands at a signal moves off a reaction time after it lets them."""
    held_at = signal_ahead(vehicle, roads.lanes, roads.lines, colours, look, conditions.hardest)
    if held_at < vehicle.signal_at + 0.1 or vehicle.signal_wait <= 0 or vehicle.speed > MOVING:
        vehicle.signal_at, vehicle.signal_wait = held_at, vehicle.reaction
    else:
        vehicle.signal_wait -= conditions.look_period
    return float(vehicle.signal_at)


@njit(cache=True)
def _follow(vehicles: Records, slot: int, index: int, gap: float, alike: float, around: Around, period: float) -> float:
    """Takes in whoever is in the way. Returns how far the vehicle can count on going."""
    vehicle = vehicles[slot]
    who, speed, braking, free_run, reaction = NOBODY, 0.0, 0.0, math.inf, vehicle.reaction
    vehicle.queue_at = math.inf
    if index != NOBODY:
        body = around.bodies[index]
        who = body.id
        if not body.is_forecast and alike > 0:
            speed, braking = body.speed * alike, body.braking * alike
        if alike < -CROSSING and body.kind != PEDESTRIAN:
            gap = max(gap - body.speed * (1.0 + body.speed / 8) - ROOM_TO_RETURN, min(gap, 1.0) + gap / 4)
        is_passing = alike < CROSSING / 2 and body.speed > MOVING and body.vehicle != NOBODY
        free_run = math.inf if is_passing else max(gap - MIN_GAP, 0.0) + (body.free_run if alike > 0 else 0.0)
        if alike > CROSSING and body.height < TALL and gap + body.halts_in < around.visibility:
            vehicle.queue_at = vehicle.odometer + gap - MIN_GAP + body.halts_in
        if vehicle.role == STREAM and body.vehicle >= 0 and vehicles[body.vehicle].role == STREAM:
            reaction = 0.0  # a hazard may set them closer than anyone could drive
    remember(vehicle, who, gap, speed, braking, period, around.visibility)
    react(vehicle, reaction, period)
    return free_run


@njit(cache=True)
def _let_in(vehicle: Record, asking: int, gap: float, around: Around, period: float) -> None:
    """Drops back for an indicator, if this driver does, and gentle braking is enough. Actors keep their speed."""
    vehicle.room_at = math.inf
    if asking == NOBODY or vehicle.role != BACKGROUND or not vehicle.lets_in or not sees_body(vehicle, asking, around):
        vehicle.yielding_for = 0.0
        return
    speed = around.bodies[asking].speed
    vehicle.yielding_for += period
    is_easy = braking_needed(vehicle.speed, gap, speed, 0.0) < COMFORTABLE_BRAKING
    if is_easy and vehicle.yielding_for > vehicle.reaction and (speed > MOVING or vehicle.yielding_for < YIELDS_FOR):
        vehicle.room_at, vehicle.room_speed = vehicle.odometer + gap, speed


@njit(cache=True)
def _think_of_another_turn(vehicle: Record, lanes: Records, first_lane: int, period: float) -> None:
    if first_lane > 0 and vehicle.waiting_for > period and vehicle.waiting_for % OTHER_TURN_AFTER < period:
        for k in range(first_lane, vehicle.lane_count):
            vehicle.way_end -= lanes[vehicle.way[k]].length
        vehicle.lane_count, vehicle.has_new_way = first_lane, True
        vehicle.ends_at = vehicle.done_at = math.inf


@njit(cache=True)
def _get_on(
    vehicles: Records,
    slot: int,
    index: int,
    gap: float,
    alike: float,
    to_hold: float,
    roads: Roads,
    around: Around,
    conditions: Conditions,
) -> None:
    """Looks for a better lane, or a way past what holds the vehicle up. `to_hold` is to the next signal or junction."""
    vehicle, period = vehicles[slot], conditions.look_period
    is_slow = is_stranded = False
    if index != NOBODY:
        body = around.bodies[index]
        is_traffic = body.vehicle >= 0 and vehicles[body.vehicle].role == BACKGROUND
        is_stranded = body.is_stranded and (body.speed < MOVING or abs(alike) > CROSSING)
        may_be_waiting = is_traffic or to_hold < gap + QUEUE_LENGTH or alike < CROSSING
        is_slow = body.speed < SLOW * vehicle.allowed and not body.is_forecast and (is_stranded or not may_be_waiting)
        is_slow = is_slow and (alike > -CROSSING or (body.speed < MOVING and body.vehicle != OUR_CAR))
    vehicle.obstructed_for = vehicle.obstructed_for + period if is_slow else 0.0
    has_noticed = vehicle.obstructed_for > vehicle.reaction
    if has_noticed and around.bodies[index].speed < MOVING:  # it keeps the room to pull out
        standoff = CLEAR_AFTER * EASY_LENGTHS * vehicle.length + 1.0 - MIN_GAP
        vehicle.room_at, vehicle.room_speed = vehicle.odometer + gap - standoff, 0.0

    vehicle.next_thought -= period
    if vehicle.out_length > 0 or vehicle.next_thought > 0:
        return
    vehicle.next_thought = THOUGHT_PERIOD
    is_blocked = has_noticed and (is_stranded or vehicle.obstructed_for > BENEFIT_OF_DOUBT)
    lead_gap, lead_speed = vehicle.lead_at - vehicle.odometer, vehicle.lead_speed
    if consider_lane_change(vehicle, lead_gap, lead_speed, is_blocked, roads, conditions.hardest, around) or (
        is_blocked and consider_passing(vehicles, slot, index, gap, roads, around)
    ):
        vehicle.next_thought = vehicle.move_time + SETTLING
        vehicle.room_at = vehicle.queue_at = math.inf
