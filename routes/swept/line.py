"""The line through a bend on which a long body reaches least beyond its lane, and least of all beyond the road.

The unknowns are the rear axle's offsets from the lane's centre, since that axle moves the way that the body points.
They are found by damped least squares (Levenberg-Marquardt). Each cost depends on four neighbouring offsets, so the
equations are banded, and the work grows only with the length of the bend.
"""

from typing import NamedTuple

import numpy as np

from routes.body import Body
from routes.geometry import Floats, Points
from routes.swept.room import STEP, Room

LOCK_USED = 0.85  # share of the tightest turn; the rest is for corrections
MARGIN = 0.15  # m inside each edge, for errors of tracking
NEXT_VEHICLE = 0.15  # m beyond the lane's edge from which it is in the way of a wide vehicle in the next lane

# Weights: per metre of overhang or offset, and per 1/m of curvature.
OVER_THE_LANE = 1.0
OVER_THE_LANE_IN_A_JUNCTION = 0.1
INTO_THE_NEXT_VEHICLE = 2.5
OVER_THE_ROAD = 4.0
OFF_CENTRE = 0.05
PAST_THE_LOCK = 100.0
TURNING_THE_WHEEL = 25.0

BAND = 4  # offsets that one row of costs depends on; as many at each end stay zero
NUDGE = 1e-5  # m, for derivatives
MAX_ROUNDS = 40
SETTLED = 0.002  # share of the cost that a round must save


class Line(NamedTuple):
    s: Floats  # of the body's centre, along the room
    offset: Floats
    over_the_road: float  # m that the body reaches beyond the driving lanes, at worst
    tightest: float  # 1/m


def best_line(room: Room, body: Body) -> Line:
    offsets = _least_squares(room, body)
    axle, direction, curvature = _rear_axle(room, offsets)
    s, offset = room.place(axle + direction * body.wheelbase / 2, _stations(axle) + body.wheelbase / 2)
    over = _overhangs(room, body, axle, direction)[1]
    return Line(s, offset, float(over.max()), float(np.abs(curvature).max()))


def _stations(axle: Points) -> Floats:
    return np.arange(1, axle.shape[-1] + 1, dtype=np.float64) * STEP


def _rear_axle(room: Room, offsets: Floats) -> tuple[Points, Points, Floats]:
    """Its place, direction and curvature, at all samples but the first and last."""
    points = room.points + 1j * offsets * np.exp(1j * room.heading)
    steps = np.diff(points)
    chords = steps[..., 1:] + steps[..., :-1]
    curvature = np.angle(steps[..., 1:] * steps[..., :-1].conj()) / (np.abs(chords) / 2)
    return points[..., 1:-1], chords / np.abs(chords), curvature


def _overhangs(room: Room, body: Body, axle: Points, direction: Points) -> tuple[Floats, Floats, Floats]:
    """For points along both flanks: the reach beyond the lane and beyond the road, and the share of junction there."""
    ahead = np.repeat((body.reach - body.length, 0.0, body.reach / 2, body.reach), 2)
    side = np.tile((1.0, -1.0), len(ahead) // 2)
    outline = axle[..., None] + direction[..., None] * (ahead + 1j * side * body.width / 2)
    s, offset = room.place(outline, np.broadcast_to(_stations(axle)[:, None] + ahead, outline.shape))
    road = np.where(side > 0, room.at(room.left, s), room.at(room.right, s))
    return side * offset - room.at(room.half_width, s), side * offset - road, room.at(room.shared, s)


def _costs(room: Room, body: Body, offsets: Floats) -> Floats:
    """Row i depends on offsets i to i + 3. Their squares are summed."""
    axle, direction, curvature = _rear_axle(room, offsets)
    over_lane, over_road, shared = _overhangs(room, body, axle[..., :-1], direction[..., :-1])
    lane_weight = OVER_THE_LANE + shared * (OVER_THE_LANE_IN_A_JUNCTION - OVER_THE_LANE)
    past_the_lock = np.maximum(np.abs(curvature[..., :-1]) - LOCK_USED / body.turning_radius, 0.0)
    others = (OFF_CENTRE * offsets[..., 1:-2], PAST_THE_LOCK * past_the_lock, TURNING_THE_WHEEL * np.diff(curvature))
    beyond = (
        lane_weight * np.maximum(over_lane + MARGIN, 0.0),
        INTO_THE_NEXT_VEHICLE * (1 - shared) * np.maximum(over_lane - NEXT_VEHICLE, 0.0),
        OVER_THE_ROAD * np.maximum(over_road + MARGIN, 0.0),
    )
    return np.concatenate((*beyond, np.stack(others, axis=-1)), axis=-1)


def _least_squares(room: Room, body: Body) -> Floats:
    from scipy.linalg import solveh_banded

    offsets, damping, free = np.zeros(len(room.points)), 0.1, slice(BAND, -BAND)
    if len(offsets) <= 3 * BAND:
        return offsets
    cost, bands, slope = _linearised(room, body, offsets)
    for _ in range(MAX_ROUNDS):
        damped, tried = bands[:, free].copy(), offsets.copy()
        damped[0] += damping
        tried[free] -= solveh_banded(damped, slope[free], lower=True)
        after = _linearised(room, body, tried)
        if after[0] >= cost:
            damping *= 5
            continue
        settled = after[0] > cost * (1 - SETTLED)
        offsets, (cost, bands, slope), damping = tried, after, damping / 3
        if settled:
            break
    return offsets


def _linearised(room: Room, body: Body, offsets: Floats) -> tuple[float, Floats, Floats]:
    """The cost, the lower bands of JᵀJ, and Jᵀr. Offsets BAND apart share no row, so they are nudged together."""
    count = len(offsets)
    nudges = NUDGE * (np.arange(count) % BAND == np.arange(-1, BAND)[:, None])
    costs = _costs(room, body, offsets + nudges)
    rows = np.arange(costs.shape[1])
    slopes = [(costs[1 + (rows + k) % BAND, rows] - costs[0]) / NUDGE for k in range(BAND)]  # by offset i + k
    bands, slope = np.zeros((BAND, count)), np.zeros(count)
    for k in range(BAND):
        slope[rows + k] += (slopes[k] * costs[0]).sum(axis=1)
        for below in range(BAND - k):
            bands[below, rows + k] += (slopes[k] * slopes[k + below]).sum(axis=1)
    return float((costs[0] ** 2).sum()), bands, slope
