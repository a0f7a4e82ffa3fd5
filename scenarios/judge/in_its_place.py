"""Puts R157's careful driver in the car's place, on the path that the car took, when the danger could first be seen."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routes.geometry import Box, Floats, Pose
from scenarios.judge.bodies import box_of, gap_between
from scenarios.judge.case import Case, Step
from scenarios.judge.reference import careful_driver
from scenarios.judge.reference.careful_driver import CUT_IN_TRAVEL, CUT_IN_TTC, GRAVITY, NOTICED_BRAKING, WANDERING
from scenarios.judge.sight import can_see
from scenarios.judge.ways import SPACING, Way, stretch_taken
from sensors.road_users import BICYCLE, ID, KIND, LENGTH, SPEED, WIDTH, YAW, X, Y

CLOSING = 0.5  # m/s, from which something in the way is a danger
ALONGSIDE = math.cos(math.radians(30))
RUN_ON = 150.0  # m that the path is drawn on, straight, beyond the contact
WATCHED_FOR = 30.0  # s beyond the contact
SLOWING_OVER = 0.5  # s, over which the other's braking is measured


class Sighting(NamedTuple):
    step: Step
    user: Floats


def careful_driver_avoids(case: Case, other_id: int | None) -> tuple[bool, str]:
    """With why. None is the scenery."""
    if other_id is None:
        return _stops_short_of_the_scenery(case)
    rows = ((step, step.moment.truth.road_users) for step in case.history)
    sightings = [Sighting(step, user) for step, users in rows for user in users[users[:, ID] == other_id]]
    path = _path_taken(case)
    danger = _first_danger(case, path, sightings)
    if danger is None:
        return False, "no danger could be seen before the contact"
    first, already_perceived = danger
    lead = sightings[-1].step.moment.truth.t - sightings[first].step.moment.truth.t
    avoids = _stays_clear(case, path, sightings[first:], already_perceived)
    seen = f"the danger could be seen {'over ' if not first and lead > 10 else ''}{lead:.1f} s before"
    return avoids, f"{seen}, and a careful driver {'stops in time' if avoids else 'has the contact too'}"


def _stops_short_of_the_scenery(case: Case) -> tuple[bool, str]:
    """Scenery stands still, so the danger is there from the start, or from when the steering was lost."""
    stuck_at = min((fault.at for fault in case.failure.begun if fault.kind == "steering_stuck"), default=0.0)
    first = next((step for step in case.history if step.moment.truth.t >= stuck_at), case.now)
    needed = careful_driver.stopping_distance(first.moment.truth.speed, _grip(case, first))
    had = case.odometer - first.odometer
    avoids = needed < had or first.moment.truth.t > stuck_at + case.step
    return avoids, f"a careful driver {'stops short of it' if avoids else f'needs {needed:.0f} m, and had {had:.0f} m'}"


def _path_taken(case: Case) -> Way:
    """Its stations count from the oldest step that is remembered."""
    last, origin = case.now.moment.truth, case.history[0].odometer
    poses = [*(step.moment.truth.pose for step in case.history), last.pose.moved(RUN_ON)]
    s = [*(step.odometer - origin for step in case.history), case.odometer - origin + RUN_ON]
    x, y, yaw = np.transpose(poses)
    even = np.arange(0.0, s[-1], SPACING)
    return Way(np.array([np.interp(even, s, values) for values in (x, y, np.full(len(s), last.z), np.unwrap(yaw))]))


def _first_danger(case: Case, path: Way, sightings: Sequence[Sighting]) -> tuple[int, bool] | None:
    """The first sighting that is one, and whether the time to perceive it is already over then, as in a cut-in."""
    half, widest = case.vehicle.width / 2, 0.0
    for index, (step, user) in enumerate(sightings):
        own = step.odometer - case.history[0].odometer
        s, offset = path.place(user[X], user[Y], own, math.inf)
        turned, widest = user[YAW] - path.pose_at(s).yaw, max(widest, abs(offset))
        aside = abs(offset) - half - (user[WIDTH] * abs(math.cos(turned)) + user[LENGTH] * abs(math.sin(turned))) / 2
        inwards = -math.copysign(user[SPEED], offset) * math.sin(turned)
        cuts_in = False
        if stretch_taken(path.line, box_of(user), s, -half, half)[0] < math.inf:
            is_danger = step.moment.truth.speed - user[SPEED] * math.cos(turned) > CLOSING
        elif abs(math.cos(turned)) > ALONGSIDE and user[KIND] <= BICYCLE:
            is_danger = cuts_in = widest - abs(offset) > WANDERING + CUT_IN_TRAVEL
        else:  # a crossing vehicle is expected to stop while it can; a pedestrian or a cyclist is not
            warning = inwards * CUT_IN_TTC if user[KIND] >= BICYCLE else inwards**2 / (2 * NOTICED_BRAKING)
            is_danger = inwards > 0 and aside < warning + WANDERING
        if is_danger and s > own and can_see(case.road_map, step.moment, user, case.vehicle, past_others=False):
            return index, cuts_in
    return None


def _stays_clear(case: Case, path: Way, sightings: Sequence[Sighting], already_perceived: bool) -> bool:
    first = sightings[0].step
    start, grip, head_start = first.odometer - case.history[0].odometer, _grip(case, first), 0.0
    speed = _speed_fit_for_the_fog(first, grip)
    if already_perceived:
        head_start = careful_driver.PERCEPTION_TIME
    for elapsed, other in _course_of(case, sightings):
        distance, left = careful_driver.braking(speed, elapsed + head_start, grip)
        own = path.pose_at(start + distance - speed * head_start)
        if gap_between((*own, float(case.vehicle.length), float(case.vehicle.width)), other) <= 0:
            return False
        if not left and elapsed > sightings[-1].step.moment.truth.t - first.moment.truth.t + CUT_IN_TTC:
            break
    return True


def _course_of(case: Case, sightings: Sequence[Sighting]) -> list[tuple[float, Box]]:
    """Where the other was, and would have gone on to, with the time since the first sighting."""
    began = sightings[0].step.moment.truth.t
    course = [(step.moment.truth.t - began, box_of(user)) for step, user in sightings]
    last, back = sightings[-1].user, min(round(SLOWING_OVER / case.step), len(sightings) - 1)
    slowing = max(sightings[-1 - back].user[SPEED] - last[SPEED], 0.0) / max(back * case.step, case.step)
    t, pose, speed = course[-1][0], Pose(last[X], last[Y], last[YAW]), last[SPEED]
    for _ in range(round(WATCHED_FOR / case.step)):
        t, pose, speed = t + case.step, pose.moved(speed * case.step), max(speed - slowing * case.step, 0.0)
        course.append((t, (*pose, last[LENGTH], last[WIDTH])))
    return course


def _grip(case: Case, step: Step) -> float:
    """The careful driver gets the same tyres and the same brakes."""
    t = step.moment.truth.t
    fade = max((f.size for f in step.moment.faults if f.kind == "brake_fade" and f.is_active(t)), default=0.0)
    return max(min(step.moment.grip, (1 - fade) * case.vehicle.pedals.full_brake / GRAVITY), 1e-3)


def _speed_fit_for_the_fog(step: Step, grip: float) -> float:
    """A careful driver who has had time to slow down in fog can stop within what can be seen."""
    truth, visibility = step.moment.truth, step.moment.visibility
    foggy_for = max((truth.t - f.at for f in step.moment.faults if f.kind == "fog" and f.is_active(truth.t)), default=0)
    least = careful_driver.braking(truth.speed, foggy_for, grip / 2)[1]
    fitting = (v for v in np.linspace(truth.speed, least) if careful_driver.stopping_distance(v, grip) < visibility)
    return float(next(fitting, least))
