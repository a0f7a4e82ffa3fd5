"""A vehicle slides its outline along its way, to find the first body in it and the speed that the road allows."""

import math

from numba import njit

from routes.geometry import Ints, box_separation
from routes.lane_table import SAME_LEVEL
from scenarios.director.traffic.bodies import OUR_CAR, bucket_of
from scenarios.director.traffic.records import BACKGROUND, NOBODY, Record, Records

STRIDE = 3  # samples
NEARBY = 30.0  # m; beyond it the outline moves in strides of twice the length
FAST = 16.0  # m/s; above it the road is read in strides of four times the length
SIDE_MARGIN = 0.15  # m
PLANNED_BRAKING = 1.5  # m/s²
BEND_ACCELERATION = 2.2  # m/s²
SCRIPTED_BEND_ACCELERATION = 4.0  # m/s², so that actors and streams keep their set speed where a driver could
MIN_BEND_SPEED = 2.5  # m/s; maps have kinks that no real road has
CROSSING = 0.87  # the cosine of 30°


@njit(cache=True)
def allowed_speed(vehicle: Record, lanes: Records, samples: Records, look: float, grip_limit: float) -> float:
    """The speed from which planned braking meets every limit and bend within `look`."""
    sideways = min(BEND_ACCELERATION if vehicle.role == BACKGROUND else SCRIPTED_BEND_ACCELERATION, grip_limit / 2)
    least, stride = math.inf, 4 * STRIDE if vehicle.speed > FAST else STRIDE
    start = vehicle.way_start - vehicle.odometer
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        passed = max(int(-start / lane.spacing), 0) // stride * stride
        for i in range(passed, lane.last_sample - lane.first_sample + 1, stride):
            ahead = max(start + i * lane.spacing - vehicle.length / 2, 0.0)
            gained = 2 * PLANNED_BRAKING * ahead
            if ahead > look or gained > least:
                return math.sqrt(least)
            sample = samples[lane.first_sample + i]
            wanted = sample.limit * vehicle.limit_share
            squared = (wanted if wanted < math.inf else vehicle.cruise_speed) ** 2
            if squared * abs(sample.curvature) > sideways:
                squared = min(squared, max(sideways / abs(sample.curvature), MIN_BEND_SPEED**2))
            least = min(least, squared + gained)
        start += lane.length
    return math.sqrt(least) if least < math.inf else vehicle.speed


@njit(cache=True)
def first_in_the_way(
    vehicle: Record,
    slot: int,
    lanes: Records,
    samples: Records,
    look: float,
    bodies: Records,
    first: Ints,
    entries: Ints,
) -> tuple[int, float, float]:
    """The body that the vehicle would touch first, the gap to it, and the cosine between their headings there."""
    width = vehicle.width + 2 * SIDE_MARGIN
    free_box, free_until = (vehicle.x, vehicle.y, vehicle.yaw, vehicle.length, width), 0.0
    start = vehicle.way_start - vehicle.odometer
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        next_sample = max(math.ceil(-start / lane.spacing / STRIDE), 0) * STRIDE
        for i in range(next_sample, lane.last_sample - lane.first_sample + 1, STRIDE):
            ahead = start + i * lane.spacing
            if ahead > look:
                return NOBODY, math.inf, 1.0
            if ahead > NEARBY and i % (2 * STRIDE):
                continue
            sample = samples[lane.first_sample + i]
            x, y = sample.x - vehicle.offset * sample.sin, sample.y + vehicle.offset * sample.cos
            box = (x, y, sample.heading, vehicle.length, width)
            hit, nearest, hit_alike = NOBODY, math.inf, 1.0
            entry = first[bucket_of(x, y, len(first))]
            while entry != NOBODY:
                index, entry = entries[entry, 0], entries[entry, 1]
                body = bodies[index]
                along = (body.x - x) * sample.cos + (body.y - y) * sample.sin
                if body.vehicle == slot or 2 * abs(along) > vehicle.length + body.length + body.width:
                    continue
                left = (body.y - y) * sample.cos - (body.x - x) * sample.sin
                alike, across = (
                    body.cos * sample.cos + body.sin * sample.sin,
                    body.sin * sample.cos - body.cos * sample.sin,
                )
                if 2 * abs(left) > width + body.length * abs(across) + body.width * abs(alike):
                    continue
                is_behind = along < 0 and ahead < vehicle.length
                # A forecast along the lane says nothing that following the body itself does not.
                is_idle = body.is_forecast and abs(alike) > CROSSING
                if is_behind or is_idle or abs(body.z - sample.z) > SAME_LEVEL:
                    continue
                outline = (body.x, body.y, body.yaw, body.length, body.width)
                if box_separation(box, outline) <= 0:
                    gap = free_until + min(max(box_separation(free_box, outline), 0.0), ahead - free_until)
                    # Who can't stop short of where our car will be does better to drive on.
                    too_late = body.is_forecast and body.vehicle == OUR_CAR and gap <= 0
                    if gap < nearest and not too_late:
                        hit, nearest, hit_alike = index, gap, alike
            if hit != NOBODY:
                return hit, nearest, hit_alike
            free_box, free_until = box, ahead
        start += lane.length
    return NOBODY, math.inf, 1.0
