"""Changing lane: MOBIL (Kesting, Treiber and Helbing, 2007), and the moves forced by an obstacle or a lane's end."""

import math

from numba import njit

from routes.geometry import LEFT
from scenarios.director.traffic.bodies import FAST_ROAD, MOVING
from scenarios.director.traffic.following import COMFORTABLE_BRAKING, MIN_GAP, interaction
from scenarios.director.traffic.lane_scan import abreast, open_road, own_place, runs_beside, scan, scan_past
from scenarios.director.traffic.records import MAY_CROSS, NOBODY, SAME_WAY, Around, Record, Roads
from scenarios.director.traffic.sideways import CLEAR_AFTER, begin_move, move_length, shift_at
from sensors.road_users import TRUCK

THRESHOLD = 0.2  # m/s² that a change must gain
KERB_BIAS = 0.3  # m/s² in favour of the kerb side, on a fast road
URGE = 3.0  # m/s² for which a forced move counts
WORTH_ASKING = 1.0  # m/s² of gain, from which a driver who finds no gap indicates for one
MERGE_WITHIN = 250.0  # m of a lane's end
ASSUMED_HEADWAY = 1.2  # s, of others
NOTICED_AFTER = 1.5  # s that the one behind is allowed for reacting
STOP_BRAKING = 3.0  # m/s² with which a junction after the change can still be halted at
TIGHT_AFTER = 8.0  # s behind an obstacle
OUT_OF_THE_WAY = 1.0  # m between two bodies side by side
CRAWL = 2.0  # m/s; a slower vehicle keeps its place in the queue


@njit(cache=True)
def consider_lane_change(
    vehicle: Record, gap: float, leader_speed: float, is_blocked: bool, roads: Roads, hardest: float, around: Around
) -> bool:
    """Begins a change if one pays and is safe. `gap` is to whoever is ahead; `is_blocked`, if that one won't go on."""
    index, station = own_place(vehicle, roads.lanes)
    lane, speed, half = roads.lanes[index], vehicle.speed, vehicle.length / 2
    to_end = vehicle.ends_at - vehicle.odometer
    must_merge = to_end < MERGE_WITHIN and lane.lasts < math.inf
    is_forced = is_blocked or must_merge
    vehicle.indicator = 0
    if (lane.left == NOBODY and lane.right == NOBODY) or (speed < CRAWL and not is_forced):
        return False
    length = move_length(vehicle, gap, leader_speed, vehicle.obstructed_for > TIGHT_AFTER)
    needed = CLEAR_AFTER * length if is_forced else length
    if length == 0 or open_road(vehicle, roads) < max(needed, speed**2 / (2 * min(STOP_BRAKING, hardest / 2))):
        return False

    here = interaction(speed, gap, leader_speed, vehicle.headway)
    best, best_side, best_station, best_offset, most, asked = NOBODY, 0, 0.0, 0.0, THRESHOLD, WORTH_ASKING
    for side in (-lane.kerb_side, lane.kerb_side):
        target = lane.left if side == LEFT else lane.right
        wanted = SAME_WAY if is_forced else SAME_WAY + MAY_CROSS
        stretch = min(CLEAR_AFTER * length, to_end - vehicle.length) if must_merge else CLEAR_AFTER * length
        if target == NOBODY or not runs_beside(vehicle, roads, side, wanted, stretch):
            continue
        there, offset = abreast(vehicle, roads, target, station / lane.length)
        ends_soon = roads.lanes[target].lasts - there < (to_end + 1 if must_merge else 2 * MERGE_WITHIN)
        if (ends_soon and not is_blocked) or (vehicle.kind == TRUCK and not roads.lanes[target].takes_trucks):
            continue
        gain, cost, is_safe = _weigh(vehicle, roads, target, there, hardest, around)
        gain += URGE * must_merge + (URGE if is_blocked and gain > here / 2 else 0.0) - here
        if gain > asked:
            vehicle.indicator, asked = side, gain
        if vehicle.allowed > FAST_ROAD:
            gain += KERB_BIAS if side == lane.kerb_side else -KERB_BIAS
        if is_safe and vehicle.politeness > 0 and not is_forced:
            behind, room = scan(vehicle, roads, index, station - half, -1.0, 3 * speed, around)
            if behind != NOBODY:
                cost -= interaction(around.bodies[behind].speed, room, speed, ASSUMED_HEADWAY)
            gain += vehicle.politeness * min(cost, 1.0)
        if is_safe and gain > most:
            best, best_side, best_station, best_offset, most = target, side, there, offset, gain
    if best == NOBODY or best_side * best_offset >= 0:
        return False
    vehicle.way[0], vehicle.lane_count, vehicle.has_new_way = best, 1, True
    vehicle.way_start = vehicle.odometer - best_station
    vehicle.way_end = vehicle.way_start + roads.lanes[best].length
    vehicle.cleared_to, vehicle.ends_at, vehicle.done_at = vehicle.odometer, math.inf, math.inf
    begin_move(vehicle, best_offset - vehicle.offset, 0.0, length)
    around.bodies[vehicle.body].aim = -best_offset
    return True


@njit(cache=True)
def _weigh(
    vehicle: Record, roads: Roads, lane: int, station: float, hardest: float, around: Around
) -> tuple[float, float, bool]:
    """In another lane: the vehicle's own acceleration, that of the one behind it, and whether both gaps are safe."""
    speed, half = vehicle.speed, vehicle.length / 2
    own, is_safe = 0.0, True
    ahead, gap = scan(vehicle, roads, lane, station, 1.0, 40.0 + 5 * speed, around)
    if ahead != NOBODY:
        body = around.bodies[ahead]
        its_speed = max(body.speed * math.cos(body.yaw - vehicle.yaw) - body.braking * vehicle.reaction, 0.0)
        closing = max(speed - its_speed, 0.0)
        own = interaction(speed, gap - half, its_speed, vehicle.headway)
        braking = min(COMFORTABLE_BRAKING, hardest / 2)
        is_safe = gap - half > MIN_GAP + 0.6 * vehicle.headway * speed + closing**2 / (2 * braking)
    cost, is_safe = _weigh_behind(vehicle, roads, lane, station, hardest, around) if is_safe else (0.0, False)
    return own, cost, is_safe


@njit(cache=True)
def _weigh_behind(
    vehicle: Record, roads: Roads, lane: int, station: float, hardest: float, around: Around
) -> tuple[float, bool]:
    speed, half, cost, is_safe = vehicle.speed, vehicle.length / 2, 0.0, True
    past, reach = -math.inf, 300.0 if speed < 15 else 150.0
    while is_safe and past < reach:
        behind, gap = scan_past(vehicle, roads, lane, station, -1.0, reach, around, past)
        if behind == NOBODY:
            break
        body = around.bodies[behind]
        closing = max(body.speed - speed, 0.0)
        cost = min(cost, interaction(body.speed, gap - half, speed, ASSUMED_HEADWAY))
        braking = min(vehicle.imposes, hardest / 2)
        room = MIN_GAP / 2 + vehicle.cut_in * body.speed + NOTICED_AFTER * closing + closing**2 / (2 * braking)
        is_safe = gap - half > room
        # One who only means to enter that lane holds nobody back in it.
        past = gap + 0.01 if body.aim != 0 else reach
    return cost, is_safe


@njit(cache=True)
def must_look_again(vehicle: Record, roads: Roads, hardest: float, around: Around) -> bool:
    """Whether one who was halted before entering the new lane has to wait for someone who has come up since."""
    if vehicle.out_length == 0 or vehicle.shift_to != 0 or vehicle.speed > MOVING:
        return False
    if abs(shift_at(vehicle, vehicle.odometer)[0]) < vehicle.width + OUT_OF_THE_WAY:
        return False
    lane, station = own_place(vehicle, roads.lanes)
    return not _weigh_behind(vehicle, roads, lane, station, hardest, around)[1]
