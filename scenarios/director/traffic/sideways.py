"""A move sideways, as a function of the odometer, so that a vehicle that stands does not slide.

It eases from `shift_from` to `shift_to`, and from `back_at` on to nothing. A lane change is a move to nothing, from
where the vehicle was when it took the new lane for its own.
"""

import math

from numba import njit

from scenarios.director.traffic.records import Record

EASY_LENGTHS = 2.5  # of the vehicle, that a move takes at a crawl
TIGHT_LENGTHS = 1.3  # and at full lock
QUICKEST_MOVE = 2.8  # s; a lane's width in this time peaks at 2.7 m/s² sideways
CLEAR_AFTER = 0.7  # the share of a move after which the body is out of its old lane


@njit(cache=True)
def shift_at(vehicle: Record, odometer: float) -> tuple[float, float]:
    """How far to the left the move has the vehicle there, and the slope of that."""
    if vehicle.out_length == 0:
        return 0.0, 0.0
    out = min(max((odometer - vehicle.out_at) / vehicle.out_length, 0.0), 1.0)
    back = min(max((odometer - vehicle.back_at) / vehicle.back_length, 0.0), 1.0)
    span = vehicle.shift_to - vehicle.shift_from
    shift = vehicle.shift_from + span * out**2 * (3 - 2 * out) - vehicle.shift_to * back**2 * (3 - 2 * back)
    slope = span * out * (1 - out) / vehicle.out_length - vehicle.shift_to * back * (1 - back) / vehicle.back_length
    return shift, 6 * slope


@njit(cache=True)
def begin_move(vehicle: Record, shift_from: float, shift_to: float, length: float) -> None:
    vehicle.shift_from, vehicle.shift_to = shift_from, shift_to
    vehicle.out_at, vehicle.out_length = vehicle.odometer, length
    vehicle.back_at, vehicle.back_length = vehicle.odometer, length
    vehicle.indicator, vehicle.obstructed_for = 0, 0.0
    vehicle.looks = 0  # the driver has looked where the move leads, so nothing there is a surprise


@njit(cache=True)
def move_length(vehicle: Record, gap: float, leader_speed: float, may_be_tight: bool) -> float:
    """The metres for a move that clears whoever is `gap` ahead; 0 if there is no room for one."""
    speed = vehicle.speed
    easy = max(speed * vehicle.move_time, EASY_LENGTHS * vehicle.length)
    least = max(speed * QUICKEST_MOVE, (TIGHT_LENGTHS if may_be_tight else EASY_LENGTHS) * vehicle.length)
    pace = max(speed, least / QUICKEST_MOVE)
    room = gap * pace / (pace - leader_speed) / CLEAR_AFTER if pace > leader_speed else math.inf
    if room >= least:
        return min(easy, room)
    return least if may_be_tight and speed < 1.0 and room > least / 2 else 0.0


@njit(cache=True)
def speed_in_move(vehicle: Record) -> float:
    if vehicle.odometer < vehicle.out_at + vehicle.out_length:
        return vehicle.out_length / QUICKEST_MOVE
    if vehicle.out_length > 0 and vehicle.odometer > vehicle.back_at:
        return vehicle.back_length / QUICKEST_MOVE
    return math.inf
