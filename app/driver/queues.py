"""Tells a vehicle that is waiting from one that is parked."""

from app.driver.landmarks import overlapping
from app.driver.situation import Situation
from controllers.corridor import Neighbour
from sensors.road_users import BARRIER, BICYCLE, CONE, PEDESTRIAN

QUEUE_LENGTH = 100.0  # m that a queue may reach back from its cause; its head is often hidden
PAUSE = 15.0  # s; a vehicle in mid-lane that has stood for less has only paused
LONGEST_WAIT = 75.0  # s at a junction or a sign
AT_THE_KERB = 0.7  # m from the lane's centre
CROSSING_REACH = 25.0  # m ahead of a vehicle, in which it may be waiting for someone on foot


def has_cause_to_wait(now: Situation, other: Neighbour) -> bool:
    """Whether something ahead of a vehicle explains why it stands."""
    first, last = other.s, other.front + QUEUE_LENGTH
    lines = now.course.landmarks.lines_between(first, last)
    if any(now.readings.lights.get(line.signal, "green") != "green" for line in lines):
        return True
    if other.standing_for > LONGEST_WAIT:
        return False
    if lines or any(overlapping(now.course.landmarks.keep_clear, first, last)):
        return True
    return any(
        walker.kind == PEDESTRIAN and first < walker.s < other.front + CROSSING_REACH and abs(walker.offset) < 4.0
        for walker in now.neighbours
    )


def is_parked(now: Situation, other: Neighbour) -> bool:
    """Whether a road user stands, and is not about to move on."""
    if other.moving or other.kind == PEDESTRIAN:
        return False
    if other.kind in (CONE, BARRIER) or abs(other.offset) > AT_THE_KERB + 0.5 * (other.kind == BICYCLE):
        return True
    return other.standing_for > PAUSE and not has_cause_to_wait(now, other)
