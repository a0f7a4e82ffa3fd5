"""A driver acts on what they saw one reaction time ago, carried forward as if nothing had changed since.

That is the Human Driver Model's delay with anticipation (Treiber, Kesting and Helbing, 2006). Steady following is
untouched by it; hard braking ahead, a cut-in or someone stepping out is answered late.
"""

import math

from numba import njit

from scenarios.director.traffic.records import MEMORY, NOBODY, Record

GONE_BY = 3.0  # m; whoever is in the way now is that much further off than the one remembered
BRAKING_LASTS = 0.8  # s for which a driver expects the braking that they saw to go on


@njit(cache=True)
def remember(vehicle: Record, who: int, gap: float, speed: float, braking: float, period: float, view: float) -> None:
    """Stores this look. Someone whom fog has swallowed is still taken to be there."""
    now, before = vehicle.looks % MEMORY, (vehicle.looks - 1) % MEMORY
    at = vehicle.odometer + gap
    if who == NOBODY and vehicle.looks > 0 and vehicle.seen_at[before] - vehicle.odometer > 0.6 * view:
        who, speed = vehicle.seen_who[before], vehicle.seen_speed[before]
        at = vehicle.seen_at[before] + speed * period
    vehicle.seen_who[now], vehicle.seen_at[now] = who, at
    vehicle.seen_speed[now], vehicle.seen_braking[now] = speed, braking
    vehicle.looks += 1


@njit(cache=True)
def react(vehicle: Record, reaction: float, period: float) -> None:
    """Sets whom the driver follows until the next look."""
    lag = min(round(reaction / period), vehicle.looks - 1)
    now, then = (vehicle.looks - 1) % MEMORY, (vehicle.looks - 1 - lag) % MEMORY
    age, speed, braking = lag * period, vehicle.seen_speed[then], vehicle.seen_braking[then]
    slowing = min(age, BRAKING_LASTS, speed / braking) if braking > 0 else 0.0
    slowed = max(speed - braking * slowing, 0.0)
    at = vehicle.seen_at[then] + (speed + slowed) / 2 * slowing + slowed * (age - slowing)
    has_gone = vehicle.seen_who[now] != vehicle.seen_who[then] and vehicle.seen_at[now] > at + GONE_BY
    if has_gone and vehicle.speed > 1.0:  # nobody brakes for what has left, and what it hid is yet to be judged
        at, slowed, braking = vehicle.seen_at[now], vehicle.speed, 0.0
    vehicle.lead_at, vehicle.lead_speed, vehicle.lead_braking = at, slowed if at < math.inf else 0.0, braking
