"""A driver's look along a lane, their own or the next, before a move sideways."""

import math

from numba import njit

from routes.geometry import LEFT
from routes.lane_table import SAME_LEVEL
from scenarios.director.traffic.bodies import bucket_of
from scenarios.director.traffic.records import NOBODY, Around, Record, Records, Roads
from scenarios.director.traffic.sight import sees_place

SCAN_STEP = 4.0  # m
SCAN_MARGIN = 0.3  # m to each side of the body
MOST_LANES = 200  # ends a walk round a ring of lanes with no length
MARK_STRIDE = 4  # samples


@njit(cache=True)
def place_along(lanes: Records, lane: int, station: float) -> tuple[int, float]:
    """The lane and station of a place beyond either end of a lane, going straight. Past a dead end it stays beyond."""
    for _ in range(MOST_LANES):
        if station > lanes[lane].length and lanes[lane].next != NOBODY:
            lane, station = lanes[lane].next, station - lanes[lane].length
        elif station < 0 and lanes[lane].previous != NOBODY:
            lane = lanes[lane].previous
            station += lanes[lane].length
        else:
            break
    return lane, station


@njit(cache=True)
def sample_at(roads: Roads, lane: int, station: float) -> Record:
    record = roads.lanes[lane]
    return roads.samples[min(record.first_sample + max(round(station / record.spacing), 0), record.last_sample)]


@njit(cache=True)
def own_place(vehicle: Record, lanes: Records) -> tuple[int, float]:
    """The lane and station of the vehicle's centre."""
    station, k = vehicle.odometer - vehicle.way_start, 0
    while k < vehicle.lane_count - 1 and station > lanes[vehicle.way[k]].length:
        station -= lanes[vehicle.way[k]].length
        k += 1
    return vehicle.way[k], station


@njit(cache=True)
def abreast(vehicle: Record, roads: Roads, lane: int, share: float) -> tuple[float, float]:
    """The vehicle's station on another lane, at about this share of its length, and its offset to the left of it."""
    record = roads.lanes[lane]
    station, left = share * record.length, 0.0
    for _ in range(4):
        i = min(max(round(station / record.spacing), 0), record.last_sample - record.first_sample)
        sample = roads.samples[record.first_sample + i]
        dx, dy = vehicle.x - sample.x, vehicle.y - sample.y
        station, left = i * record.spacing + dx * sample.cos + dy * sample.sin, dy * sample.cos - dx * sample.sin
    return station, left


@njit(cache=True)
def scan(
    vehicle: Record, roads: Roads, lane: int, station: float, direction: float, distance: float, around: Around
) -> tuple[int, float]:
    """The first body that is in a lane or indicates to enter it, and the metres from `station` to its near end.

    With nobody, the metres are those up to where the driver's view ends, or infinite.
    """
    return scan_past(vehicle, roads, lane, station, direction, distance, around, -math.inf)


@njit(cache=True)
def scan_past(
    vehicle: Record,
    roads: Roads,
    lane: int,
    station: float,
    direction: float,
    distance: float,
    around: Around,
    past: float,
) -> tuple[int, float]:
    """As `scan`, for the first whose near end is further off than `past`."""
    bodies, first, entries = around.bodies, around.first, around.entries
    is_clear_day = len(around.walls.rows) == 0 and around.visibility == math.inf
    for count in range(int(distance / SCAN_STEP) + 2):
        lane, station = place_along(roads.lanes, lane, station)
        if not -SCAN_STEP < station < roads.lanes[lane].length + SCAN_STEP:
            break
        sample, gone = sample_at(roads, lane, station), count * SCAN_STEP
        if not is_clear_day and count % 3 == 2 and not sees_place(vehicle, sample.x, sample.y, sample.z + 1.5, around):
            return NOBODY, gone
        found, nearest = NOBODY, distance
        entry = first[bucket_of(sample.x, sample.y, len(first))]
        while entry != NOBODY:
            index, entry = entries[entry, 0], entries[entry, 1]
            body = bodies[index]
            if index == vehicle.body or body.is_forecast or abs(body.z - sample.z) > SAME_LEVEL:
                continue
            dx, dy = body.x - sample.x, body.y - sample.y
            along, left = direction * (dx * sample.cos + dy * sample.sin), dy * sample.cos - dx * sample.sin
            alike = body.cos * sample.cos + body.sin * sample.sin
            across = abs(body.sin * sample.cos - body.cos * sample.sin)
            half_length = (body.length * abs(alike) + body.width * across) / 2
            reach = (vehicle.width + body.length * across + body.width * abs(alike)) / 2 + SCAN_MARGIN
            is_in_lane = min(abs(left), abs(left + body.aim * alike)) < reach
            is_here = abs(along) < SCAN_STEP / 2 + 0.5 + half_length and gone + along + half_length > 0
            if is_in_lane and is_here and past < gone + along - half_length < nearest:
                found, nearest = index, gone + along - half_length
        if found != NOBODY:
            return found, nearest
        station += direction * SCAN_STEP
    return NOBODY, math.inf


@njit(cache=True)
def runs_beside(vehicle: Record, roads: Roads, side: int, wanted: int, distance: float) -> bool:
    """Whether the way has, over this distance, a lane to that side with all the `wanted` properties."""
    start = vehicle.way_start - vehicle.odometer
    for k in range(vehicle.lane_count):
        lane = roads.lanes[vehicle.way[k]]
        for i in range(max(int(-start / lane.spacing), 0), lane.last_sample - lane.first_sample + 1, MARK_STRIDE):
            sample = roads.samples[lane.first_sample + i]
            if (sample.left if side == LEFT else sample.right) & wanted != wanted:
                return False
            if start + i * lane.spacing > distance:
                return True
        start += lane.length
    return False


@njit(cache=True)
def open_road(vehicle: Record, roads: Roads) -> float:
    """The metres from the front bumper to the next junction or stop line; negative while any part is in a junction."""
    front, start = vehicle.odometer + vehicle.length / 2, vehicle.way_start
    for k in range(vehicle.lane_count):
        lane = roads.lanes[vehicle.way[k]]
        nearest = start + lane.gate if start + lane.gate_end > front - vehicle.length else math.inf
        for i in range(lane.first_line, lane.end_line):
            if start + roads.lines[i].station > front:
                nearest = min(nearest, start + roads.lines[i].station)
        if nearest < math.inf:
            return float(nearest - front)
        start += lane.length
    return math.inf
