"""The pedals: the Intelligent Driver Model (Treiber et al., 2000), with planned stops at lines and behind queues."""

import math

from numba import njit

from scenarios.director.traffic.lookout import PLANNED_BRAKING
from scenarios.director.traffic.records import BACKGROUND, STREAM, Conditions, Record
from scenarios.director.traffic.right_of_way import SHORT_OF_GATE
from scenarios.director.traffic.sight import speed_in_fog

ACCELERATION = 1.8  # m/s²
COMFORTABLE_BRAKING = 2.0  # m/s²
FIRM_BRAKING = 3.5  # m/s², for sudden fog and for a queue
MIN_GAP = 2.5  # m
STREAM_BRAKING = 2.5  # m/s² that a stream's car must need before it brakes at all
LOOK_PERIOD = 0.1  # s between a driver's looks, at most


@njit(cache=True)
def interaction(speed: float, gap: float, leader_speed: float, headway: float) -> float:
    """The model's braking term: 0 on a free road, and minus the full acceleration at the wanted gap."""
    closing = speed * (speed - leader_speed) / (2 * math.sqrt(ACCELERATION * COMFORTABLE_BRAKING))
    wanted = max(max(MIN_GAP + 0.7 * speed * headway, speed * headway) + closing, MIN_GAP)
    return -ACCELERATION * (wanted / max(gap, 0.01)) ** 2


@njit(cache=True)
def braking_needed(speed: float, gap: float, leader_speed: float, leader_braking: float) -> float:
    """To stay behind a leader who goes on braking as now (Kesting, Treiber and Helbing, 2010)."""
    gap, closing = max(gap - MIN_GAP / 2, 0.01), max(speed - leader_speed, 0.0)
    if leader_braking > 0 and leader_speed * closing < 2 * gap * leader_braking:  # it stands before they would meet
        return speed**2 / (2 * gap + leader_speed**2 / leader_braking)
    return leader_braking + closing**2 / (2 * gap)


@njit(cache=True)
def acceleration(vehicle: Record, conditions: Conditions) -> float:
    speed, allowed, step = vehicle.speed, vehicle.allowed, conditions.step
    if vehicle.crashed:
        return -conditions.hardest
    easing = COMFORTABLE_BRAKING
    if conditions.visibility < math.inf:
        in_fog = speed_in_fog(conditions.visibility, vehicle.reaction, conditions.hardest)
        easing = FIRM_BRAKING if speed > in_fog else easing
    wanted = min(vehicle.power, max(vehicle.trim, -easing))
    if vehicle.role == BACKGROUND and speed < allowed:
        wanted = min(wanted, vehicle.power * (1 - (speed / allowed) ** 4))
    if vehicle.lead_at < math.inf:
        wanted = min(wanted, _behind_leader(vehicle))
    if vehicle.room_at < math.inf:
        gently = ACCELERATION + interaction(speed, vehicle.room_at - vehicle.odometer, vehicle.room_speed, 1.0)
        wanted = min(wanted, max(gently, -COMFORTABLE_BRAKING))
    to_queue = max(vehicle.queue_at - vehicle.odometer, 0.5)
    if speed**2 > 2 * PLANNED_BRAKING * to_queue:
        wanted = min(wanted, -min(speed**2 / (2 * to_queue), FIRM_BRAKING))
    to_line = vehicle.held_at - vehicle.odometer - vehicle.length / 2
    if to_line < 0.05:
        wanted = min(wanted, -PLANNED_BRAKING - speed**2 / SHORT_OF_GATE)
    elif (speed + max(wanted, 0.0) * step) ** 2 > 2 * PLANNED_BRAKING * (to_line - speed * step):
        wanted = min(wanted, -(speed**2) / (2 * to_line))
    if vehicle.forced_braking > 0:
        wanted = min(wanted, -vehicle.forced_braking)
    return float(min(max(wanted, -conditions.hardest), conditions.hardest))


@njit(cache=True)
def _behind_leader(vehicle: Record) -> float:
    speed, gap = vehicle.speed, vehicle.lead_at - vehicle.odometer
    needed = braking_needed(speed, gap, vehicle.lead_speed, vehicle.lead_braking)
    if vehicle.role == STREAM:
        needed = max(needed, (speed**2 - vehicle.lead_speed**2) / (2 * max(gap - MIN_GAP / 2, 0.01)))
        return -max(1.2 * needed, 1.0) if needed > STREAM_BRAKING or gap < MIN_GAP else math.inf
    following = ACCELERATION + interaction(speed, gap, vehicle.lead_speed, vehicle.headway)
    # Plain IDM stamps on the brake when someone cuts in. A driver brakes as the closing speed demands.
    following = max(following, -max(1.2 * needed, COMFORTABLE_BRAKING) - (4.0 if gap < 1.0 else 0.0))
    return min(following, -needed) if needed > COMFORTABLE_BRAKING else following
