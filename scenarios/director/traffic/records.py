"""The record types of the compiled traffic step. Places along a vehicle's way are readings of its odometer."""

from typing import Any, NamedTuple

import numpy as np

from routes.geometry import Ints
from routes.walls import Walls

Record = Any  # one element of an array below; compiled code reads its fields as attributes
Records = Any

WAY_LANES = 32
LOOK_AHEAD = 300.0  # m of its way that a vehicle has chosen
MEMORY = 40  # looks, which span the longest reaction time at any length of step
NOBODY = -1

# Roles. Background traffic comes and goes; an actor stays; a stream keeps its speed and yields only to avoid a crash.
BACKGROUND, ACTOR, STREAM = range(3)
GREEN, AMBER, RED = range(3)
STOP_SIGN = -1  # in place of a light's index

# What lies to one side of a sample, as a sum. Zero is no lane that a vehicle could use.
SAME_WAY, ONCOMING, MAY_CROSS = 1, 2, 4


def _record(floats: str, integers: str = "", flags: str = "", *more: tuple[Any, ...]) -> np.dtype[Any]:
    groups = ((floats, "f8"), (integers, "i8"), (flags, "?"))
    return np.dtype([*((name, kind) for names, kind in groups for name in names.split()), *more], align=True)


# `closed` counts the hazards that keep background traffic off this sample.
SAMPLE = _record("x y z heading cos sin curvature limit", "", "", ("closed", "i4"), ("left", "i2"), ("right", "i2"))

# From `gate` to `gate_end` a vehicle needs the right of way; `gate` is infinite on a lane that meets no other.
# `next` and `previous` go straight on. After `lasts` metres from its start a vehicle must have left for another lane.
LANE = _record(
    "length spacing gate gate_end lasts bend_radius",
    "first_sample last_sample first_line end_line first_conflict end_conflict first_claim "
    "next previous left right kerb_side",
    "in_junction has_light takes_trucks",
)
LINE = _record("station", "light")

# The front bumper enters a conflict, and the rear one leaves it.
# Where the two lanes run together at a shallow angle, a station of the other plus `align` is abreast on this one.
CONFLICT = _record("enter leave other_enter other_leave align", "other", "gives_way is_slip_road")

# Someone is on a lane or heading for it. `front` is the bumper's station, negative before the lane begins.
CLAIM = _record("front length speed", "lane vehicle next", "committed held")

# Anything that can be hit. `free_run` is how far it can count on going, and `halts_in` how far until a halt that is
# plain to see. `aim` is how far to the left its indicator says it will move. A forecast is of the body `source`.
BODY = _record(
    "x y z yaw cos sin length width height speed braking free_run halts_in aim",
    "id kind vehicle source",
    "is_forecast is_stranded",
)

VEHICLE = _record(
    "x y z yaw length width height speed acceleration "
    "power "  # m/s² at which it pulls away
    "reaction headway politeness cut_in imposes move_time waits "  # its driver; see `Manner`
    "cruise_speed "  # where the map gives no limit
    "limit_share "  # of the limit that it drives at; infinite if it pays limits no heed
    "forced_braking "  # m/s², set by a hazard
    "offset wanted_offset "  # to the left of the lane's centre
    "shift_from shift_to out_at out_length back_at back_length "  # a move sideways, on top of that; see `sideways`
    "abreast_at overdue_at passed_speed "  # what it expected when it set out to pass
    "odometer way_start way_end "
    "ends_at "  # its way goes no further
    "done_at "  # from here on it leaves as soon as our car cannot see it
    "cleared_to "  # it holds the right of way up to here
    "held_at "  # where a light, a sign or a gate holds it
    "signal_at signal_wait "  # the signal that held it last, and the time until it reacts to being let go
    "stopped_for "  # the last stop sign that it halted at
    "allowed lead_at lead_speed lead_braking "  # what its driver acts on: a speed, and whoever is in the way
    "trim "  # m/s² that bring it to the allowed speed by the next look
    "room_at room_speed "  # someone to whom it leaves room, braking gently
    "queue_at "  # where it will have to halt in a queue
    "free_run halts_in standing_for waiting_for obstructed_for yielding_for next_thought",
    "id kind role lane_count body indicator looks",
    "active leaving spent crashed lets_in has_new_way",
    ("way", "i8", (WAY_LANES,)),  # the lane under its tail, then those it will take
    ("seen_who", "i8", (MEMORY,)),
    *((name, "f8", (MEMORY,)) for name in ("seen_at", "seen_speed", "seen_braking")),
)


class Roads(NamedTuple):
    lanes: Records
    samples: Records
    lines: Records
    conflicts: Records


class Conditions(NamedTuple):
    step: float
    look_period: float  # s since the drivers last looked round; 0 in a step in which they do not
    hardest: float  # m/s², the braking that the road allows
    visibility: float  # m


class CarSigns(NamedTuple):
    """What anyone can see of our car, besides its place, size and speed."""

    yaw_rate: float
    acceleration: float
    indicator: int  # LEFT, RIGHT or 0
    hazard: bool


class CarView(NamedTuple):
    """Where our car could see someone come or go. No driver knows it."""

    reach: float  # m, of its farthest sensor
    height: float  # m, of its highest


class Around(NamedTuple):
    """All that there is to see. Our car is the first body. `first` and `entries` are the bodies' spatial hash."""

    bodies: Records
    first: Ints
    entries: Ints
    tall: Ints  # the bodies that hide others
    walls: Walls
    visibility: float
