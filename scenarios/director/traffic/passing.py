"""Passing what is slow or stands, by the oncoming lane, where the driver can see that lane free for long enough."""

import math

from numba import njit

from routes.geometry import LEFT
from scenarios.director.traffic.bodies import MOVING
from scenarios.director.traffic.lane_changes import TIGHT_AFTER
from scenarios.director.traffic.lane_scan import abreast, open_road, own_place, runs_beside, sample_at, scan
from scenarios.director.traffic.records import BACKGROUND, MAY_CROSS, NOBODY, ONCOMING, Around, Record, Records, Roads
from scenarios.director.traffic.sideways import CLEAR_AFTER, EASY_LENGTHS, QUICKEST_MOVE, begin_move, move_length
from sensors.road_users import PEDESTRIAN

CRAWLING = 4.5  # m/s; what is slower may be passed across a solid line
LONGEST_ROW = 60.0  # m
LONGEST_PASS = 20.0  # s
CLEAR_OF_PASSED = 2.0  # m
FREE_AHEAD = 1.0  # s of its own lane that a vehicle needs, to return
SPEEDING = 1.1  # of the limit, assumed of those who cannot be seen yet
GIVES_UP_ON_VIEW = 20.0  # s behind something that stands
MIRROR = 80.0  # m
TIME_STEP = 0.25  # s
DROPPING_BACK = 3.0  # m/s slower than one who will not be passed


@njit(cache=True)
def consider_passing(vehicles: Records, slot: int, ahead: int, gap: float, roads: Roads, around: Around) -> bool:
    """Sets out to pass the body `ahead`, and any in a row with it, if there is the room and the time."""
    vehicle, body = vehicles[slot], around.bodies[ahead]
    index, station = own_place(vehicle, roads.lanes)
    lane = roads.lanes[index]
    side = -lane.kerb_side
    other = lane.left if side == LEFT else lane.right
    its_speed = max(body.speed * math.cos(body.yaw - vehicle.yaw), 0.0)
    length = move_length(vehicle, gap, its_speed, vehicle.obstructed_for > TIGHT_AFTER)
    if other == NOBODY or length == 0 or body.aim * side > 0 or not runs_beside(vehicle, roads, side, ONCOMING, 0.0):
        return False
    row = _row_length(vehicles, slot, index, station, gap, roads, around)
    to_gain = row + vehicle.length / 2 + CLEAR_OF_PASSED + vehicle.cut_in * its_speed
    time, distance, speed = _time_to_gain(vehicle, to_gain, its_speed, length)
    back_length = max(speed * QUICKEST_MOVE, EASY_LENGTHS * vehicle.length)
    whole, time = distance + CLEAR_AFTER * back_length, time + CLEAR_AFTER * back_length / max(speed, 1.0)
    wanted = ONCOMING if its_speed < CRAWLING else ONCOMING + MAY_CROSS
    if time > LONGEST_PASS or open_road(vehicle, roads) < whole or not runs_beside(vehicle, roads, side, wanted, whole):
        return False

    there, offset = abreast(vehicle, roads, other, 1 - station / lane.length)
    limit = sample_at(roads, other, there).limit
    fastest = SPEEDING * (limit if limit < math.inf else vehicle.cruise_speed)
    time += 1.0 + vehicle.cut_in
    needed = whole + fastest * time
    coming, free = scan(vehicle, roads, other, there, -1.0, needed, around)
    if coming != NOBODY and around.bodies[coming].speed < MOVING:  # it stands, but may move off
        needed = whole + vehicle.length + min(fastest * time, 0.75 * time**2)
    elif coming == NOBODY and its_speed < MOVING and vehicle.obstructed_for > GIVES_UP_ON_VIEW:
        needed = whole + fastest * (1.5 + fastest / 8)  # whoever is beyond the view can stop
    behind, _ = scan(vehicle, roads, other, there, 1.0, MIRROR, around)
    if free < needed or (behind != NOBODY and math.cos(around.bodies[behind].yaw - vehicle.yaw) > 0):
        return False
    begin_move(vehicle, 0.0, offset, length)
    vehicle.back_at, vehicle.back_length = vehicle.odometer + distance, back_length
    vehicle.abreast_at = (
        vehicle.odometer + _time_to_gain(vehicle, min(gap + vehicle.length, to_gain), its_speed, length)[1]
    )
    vehicle.overdue_at, vehicle.passed_speed = vehicle.back_at + 2 * vehicle.length, its_speed
    around.bodies[vehicle.body].aim = offset
    return True


@njit(cache=True)
def keep_passing(vehicle: Record, roads: Roads, around: Around) -> float:
    """Returns to the lane once it is free. Gives the speed to keep to: lower, if the other will not be passed."""
    index, station = own_place(vehicle, roads.lanes)
    behind = vehicle.length / 2 + CLEAR_OF_PASSED + vehicle.cut_in * vehicle.passed_speed
    back_length = max(vehicle.speed * QUICKEST_MOVE, EASY_LENGTHS * vehicle.length)
    is_overdue = vehicle.odometer > vehicle.overdue_at
    ahead = CLEAR_OF_PASSED if is_overdue else max(CLEAR_AFTER * vehicle.length, FREE_AHEAD * vehicle.speed)
    room = behind + vehicle.length / 2 + ahead
    found, gap = scan(vehicle, roads, index, station - behind, 1.0, room, around)
    if found == NOBODY:
        if vehicle.odometer > vehicle.abreast_at:
            vehicle.back_at, vehicle.back_length = vehicle.odometer, back_length
        return math.inf
    body = around.bodies[found]
    vehicle.back_at = max(vehicle.back_at, vehicle.odometer + max(gap + body.length, 0.0) + 0.3 * vehicle.speed + 0.5)
    loses = is_overdue and body.speed > DROPPING_BACK and gap + body.length > behind
    return body.speed - DROPPING_BACK if loses else math.inf


@njit(cache=True)
def _row_length(
    vehicles: Records, slot: int, lane: int, station: float, gap: float, roads: Roads, around: Around
) -> float:
    """From the vehicle's centre to the first place with room to return to. Infinite for a queue, or a crossing."""
    vehicle = vehicles[slot]
    end, room = vehicle.length / 2, gap + vehicle.length
    while end < gap + LONGEST_ROW:
        found, free = scan(vehicle, roads, lane, station + end, 1.0, room, around)
        if found == NOBODY:
            return float(end) if free == math.inf and end > gap else math.inf
        body = around.bodies[found]
        is_traffic = body.vehicle >= 0 and vehicles[body.vehicle].role == BACKGROUND and not body.is_stranded
        crosses = body.kind == PEDESTRIAN and body.speed > 0 and abs(math.cos(body.yaw - vehicle.yaw)) < 0.7
        if is_traffic or crosses:
            break
        end += max(free + max(body.length, body.width), 0.0) + 0.6
        room = (1 + EASY_LENGTHS) * vehicle.length + 4 * max(body.speed, vehicle.speed)
    return math.inf


@njit(cache=True)
def _time_to_gain(vehicle: Record, metres: float, its_speed: float, out_length: float) -> tuple[float, float, float]:
    """The time in which the vehicle gains so much on another, the distance that it covers, and its speed then."""
    time, distance, speed = 0.0, 0.0, vehicle.speed
    while distance - its_speed * time < metres and time <= LONGEST_PASS:
        top = max(min(vehicle.allowed, out_length / QUICKEST_MOVE if distance < out_length else math.inf), 0.1)
        speed = min(speed + vehicle.power * max(1 - (speed / top) ** 4, 0.0) * TIME_STEP, top)
        time, distance = time + TIME_STEP, distance + speed * TIME_STEP
    return time, distance, speed
