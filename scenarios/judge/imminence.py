"""Whether a collision was imminent, which is what excuses hard braking."""

import math
from collections.abc import Iterator
from itertools import pairwise

from controllers.vehicle import Vehicle
from routes.geometry import Pose
from scenarios.judge.bodies import gap_between
from scenarios.judge.case import Case
from scenarios.judge.moment import INSTANT, SAME_LEVEL
from sensors.road_users import ID, LENGTH, SPEED, WIDTH, YAW, X, Y, Z
from worlds.world import Truth

FIRM_BRAKING = 3.5  # m/s²
REACTION_TIME = 0.5  # s
ROOM_AHEAD, ROOM_BESIDE = 2.0, 0.4  # m, inside which a miss is too near
LOOK_STEP = 0.1  # s
LOOK_BACK, LOOK_BACK_EVERY = 2.0, 0.25  # s


def was_imminent(case: Case, t: float) -> bool:
    """At any time in the last seconds before `t`."""
    steps = case.looking_back(case.now.moment.truth.t - t + LOOK_BACK, LOOK_BACK_EVERY)
    looks = [step.moment.truth for step in steps if step.moment.truth.t <= t + INSTANT]
    return any(_is_imminent(then, now, case.vehicle) for now, then in pairwise(looks))


def _is_imminent(before: Truth, now: Truth, vehicle: Vehicle) -> bool:
    """True if firm braking from `now` would not keep the car clear of a road user that carries on as it is."""
    earlier_speeds = dict(before.road_users[:, [ID, SPEED]].tolist())
    bend = now.yaw_rate / max(now.speed, 1.0)
    ways = [list(_braking(now, curvature)) for curvature in (0.0, bend)]
    for user in now.road_users.tolist():
        if abs(user[Z] - now.z) > SAME_LEVEL or now.pose.to_local(user[X], user[Y])[0] < 0:
            continue
        slowing = max(earlier_speeds.get(user[ID], user[SPEED]) - user[SPEED], 0.0) / (now.t - before.t)
        for t, pose in ways[0] + ways[1]:
            other = Pose(user[X], user[Y], user[YAW]).moved(_travelled(user[SPEED], slowing, t))
            own_box = (*pose, vehicle.length + ROOM_AHEAD, vehicle.width + 2 * ROOM_BESIDE)
            if gap_between(own_box, (*other, user[LENGTH], user[WIDTH])) <= 0:
                return True
    return False


def _braking(truth: Truth, curvature: float) -> Iterator[tuple[float, Pose]]:
    """The middle of the car and the room ahead of it, until a second after it stands."""
    for look in range(math.ceil((REACTION_TIME + truth.speed / FIRM_BRAKING + 1) / LOOK_STEP)):
        t = look * LOOK_STEP
        way = truth.speed * min(t, REACTION_TIME) + _travelled(truth.speed, FIRM_BRAKING, max(t - REACTION_TIME, 0.0))
        turn = curvature * way
        chord = Pose(truth.pose.x, truth.pose.y, truth.pose.yaw + turn / 2).moved(way)
        yield t, Pose(chord.x, chord.y, truth.pose.yaw + turn).moved(ROOM_AHEAD / 2)


def _travelled(speed: float, deceleration: float, t: float) -> float:
    moving = min(t, speed / deceleration) if deceleration > 0 else t
    return speed * moving - deceleration * moving**2 / 2
