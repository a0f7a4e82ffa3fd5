"""The record types of the compiled traffic step. Places along a vehicle's way are readings of its odometer."""

from typing import Any

import numpy as np

Record = Any  # one element of an array below; compiled code reads its fields as attributes
Records = Any

WAY_LANES = 32
LOOK_AHEAD = 300.0  # m of its way that a vehicle has chosen
NOBODY = -1

# Roles. Background traffic comes and goes; an actor stays; a stream keeps its speed and yields only to avoid a crash.
BACKGROUND, ACTOR, STREAM = range(3)
GREEN, AMBER, RED = range(3)
STOP_SIGN = -1  # in place of a light's index


def _record(floats: str, integers: str = "", flags: str = "", *more: tuple[Any, ...]) -> np.dtype[Any]:
    groups = ((floats, "f8"), (integers, "i8"), (flags, "?"))
    return np.dtype([*((name, kind) for names, kind in groups for name in names.split()), *more], align=True)


# `closed` counts the hazards that keep background traffic off this sample.
SAMPLE = _record("x y z heading cos sin curvature limit", "closed")

# From `gate` to `gate_end` a vehicle needs the right of way; `gate` is infinite on a lane that meets no other.
LANE = _record(
    "length spacing gate gate_end",
    "first_sample last_sample first_line end_line first_conflict end_conflict first_claim",
    "in_junction",
)
LINE = _record("station", "light")

# The front bumper enters a conflict, and the rear one leaves it.
CONFLICT = _record("leave other_enter other_leave", "other", "gives_way")

# Someone is on a lane or heading for it. `front` is the bumper's station, negative before the lane begins.
# Our car is `let_in` when it has waited long: background traffic then holds back, right of way or not.
CLAIM = _record("front length speed", "lane vehicle next", "committed held let_in")

# Anything that can be hit. `free_run` is how far it can go on before it must halt.
BODY = _record("x y z yaw cos sin length width speed free_run", "kind vehicle", "is_forecast")

VEHICLE = _record(
    "x y z yaw length width height speed "
    "cruise_speed "  # where the map gives no limit
    "limit_share "  # of the limit that it drives at; infinite if it pays limits no heed
    "forced_braking "  # m/s², set by a hazard
    "offset wanted_offset "  # to the left of the lane's centre
    "odometer way_start way_end leaves_at "
    "cleared_to "  # it holds the right of way up to here
    "held_at "  # where a light, a sign or a gate holds it
    "stopped_for "  # the last stop sign that it halted at
    "free_run standing_for waiting_for obstructed_for",
    "id kind role lane_count",
    "active leaving",
    ("way", "i8", (WAY_LANES,)),  # the lane under its tail, then those it will take
)
