"""A vehicle slides its outline along its way, to find the first body in it and the speed that the road allows."""

import math

from numba import njit

from routes.geometry import box_separation
from routes.lane_table import SAME_LEVEL
from scenarios.director.traffic.bodies import FAST_ROAD, OUR_CAR, bucket_of
from scenarios.director.traffic.records import BACKGROUND, NOBODY, Around, Record, Records, Roads
from scenarios.director.traffic.sideways import shift_at
from scenarios.director.traffic.sight import sees_body

STRIDE = 3  # samples
NEARBY = 30.0  # m; beyond it the outline moves in strides of twice the length
SIDE_MARGIN = 0.15  # m
PLANNED_BRAKING = 1.5  # m/s²
BEND_ACCELERATION = 2.2  # m/s²
SCRIPTED_BEND_ACCELERATION = 4.0  # m/s², so that actors and streams keep their set speed where a driver could
MIN_BEND_SPEED = 2.5  # m/s; maps have kinks that no real road has
CROSSING = 0.87  # the cosine of 30°
DRIFT_TIME = 1.2  # s ahead that a driver carries on the drift of someone in the next lane
MOST_DRIFT = 1.5  # m


@njit(cache=True)
def allowed_speed(vehicle: Record, lanes: Records, samples: Records, look: float, grip_limit: float) -> float:
    """The speed from which planned braking meets every limit and bend within `look`."""
    sideways = min(BEND_ACCELERATION if vehicle.role == BACKGROUND else SCRIPTED_BEND_ACCELERATION, grip_limit / 2)
    least = math.inf
    start = vehicle.way_start - vehicle.odometer
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        stride = 4 * STRIDE if FAST_ROAD < samples[lane.first_sample].limit < math.inf else STRIDE
        passed = max(int(-start / lane.spacing), 0) // stride * stride
        for i in range(passed, lane.last_sample - lane.first_sample + 1, stride):
            ahead = max(start + (i + STRIDE - stride) * lane.spacing - vehicle.length / 2, 0.0)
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
    vehicle: Record, roads: Roads, look: float, around: Around
) -> tuple[int, float, float, int, float]:
    """The first body in sight that the vehicle would touch, the gap, and the cosine between their headings there.

    Then the nearest before it whose indicator asks to be let in, and the gap to that one.
    """
    lanes, samples, bodies, first, entries = roads.lanes, roads.samples, around.bodies, around.first, around.entries
    width = vehicle.width + 2 * SIDE_MARGIN
    free_box, free_until = (vehicle.x, vehicle.y, vehicle.yaw, vehicle.length, width), 0.0
    start = vehicle.way_start - vehicle.odometer
    asking, asking_gap, unseen = NOBODY, math.inf, NOBODY
    for k in range(vehicle.lane_count):
        lane = lanes[vehicle.way[k]]
        next_sample = max(math.ceil(-start / lane.spacing / STRIDE), 0) * STRIDE
        for i in range(next_sample, lane.last_sample - lane.first_sample + 1, STRIDE):
            ahead = start + i * lane.spacing
            if ahead > look:
                return NOBODY, math.inf, 1.0, asking, asking_gap
            if ahead > NEARBY and i % (2 * STRIDE):
                continue
            sample = samples[lane.first_sample + i]
            shift, slope = shift_at(vehicle, vehicle.odometer + ahead)
            x, y = sample.x - (vehicle.offset + shift) * sample.sin, sample.y + (vehicle.offset + shift) * sample.cos
            heading, cos, sin = sample.heading, sample.cos, sample.sin
            if slope != 0:
                heading += math.atan(slope)
                cos, sin = math.cos(heading), math.sin(heading)
            box = (x, y, heading, vehicle.length, width)
            hit, nearest, hit_alike = NOBODY, math.inf, 1.0
            entry = first[bucket_of(x, y, len(first))]
            while entry != NOBODY:
                index, entry = entries[entry, 0], entries[entry, 1]
                body = bodies[index]
                along = (body.x - x) * cos + (body.y - y) * sin
                if index in (vehicle.body, unseen) or 2 * abs(along) > vehicle.length + body.length + body.width:
                    continue
                if (along < 0 and ahead < vehicle.length) or abs(body.z - sample.z) > SAME_LEVEL:
                    continue
                left = (body.y - y) * cos - (body.x - x) * sin
                alike, across = body.cos * cos + body.sin * sin, body.sin * cos - body.cos * sin
                # A forecast along the lane says nothing that following the body itself does not.
                if body.is_forecast and abs(alike) > CROSSING:
                    continue
                bumpers = ahead + along - (vehicle.length + body.length) / 2
                drift = 0.0
                if alike > CROSSING and slope == 0 and bumpers > 0 and not lane.in_junction:
                    drift = body.speed * (across - sample.curvature * along) * DRIFT_TIME
                    drift = min(max(drift, -MOST_DRIFT), MOST_DRIFT) if drift * left < 0 else 0.0
                if 2 * abs(left + drift) > width + body.length * abs(across) + body.width * abs(alike):
                    asks = body.aim != 0 and alike > CROSSING and 2 * abs(left + body.aim) < width + body.width
                    if asks and 0 < bumpers < asking_gap and not lane.in_junction:
                        asking, asking_gap = index, bumpers
                    continue
                outline = (body.x - drift * sin, body.y + drift * cos, body.yaw, body.length, body.width)
                if box_separation(box, outline) <= 0:
                    gap = free_until + min(max(box_separation(free_box, outline), 0.0), ahead - free_until)
                    # Who can't stop short of where our car will be does better to drive on.
                    too_late = body.is_forecast and body.vehicle == OUR_CAR and gap <= 0
                    if gap < nearest and not too_late:
                        if sees_body(vehicle, index, around):
                            hit, nearest, hit_alike = index, gap, alike
                        else:
                            unseen = index
            if hit != NOBODY:
                return hit, nearest, hit_alike, asking, asking_gap
            free_box, free_until = box, ahead
        start += lane.length
    return NOBODY, math.inf, 1.0, asking, asking_gap


@njit(cache=True)
def touched_body(vehicle: Record, around: Around) -> int:
    """Whom the vehicle has run into, our car aside: that is for the world and the judge."""
    box = (vehicle.x, vehicle.y, vehicle.yaw, vehicle.length, vehicle.width)
    entry = around.first[bucket_of(vehicle.x, vehicle.y, len(around.first))]
    while entry != NOBODY:
        index, entry = around.entries[entry, 0], around.entries[entry, 1]
        body = around.bodies[index]
        if index == vehicle.body or body.vehicle == OUR_CAR or body.is_forecast or abs(body.z - vehicle.z) > SAME_LEVEL:
            continue
        near = 4 * ((body.x - vehicle.x) ** 2 + (body.y - vehicle.y) ** 2) < (vehicle.length + body.length + 3) ** 2
        if near and box_separation(box, (body.x, body.y, body.yaw, body.length, body.width)) <= 0:
            return int(index)
    return NOBODY
