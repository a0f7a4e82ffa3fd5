"""Turns the search's chain of arcs into a line that is short, gentle and clear of walls.

The rear axle's track is moved sideways by Gauss-Newton steps. Wherever a step would bring the body too near black,
turn too tightly or go against a colour, the track is held where it was, so it is drivable after every step.
"""

import math

import numpy as np
from scipy.linalg import solveh_banded
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from routes.body import Body
from routes.geometry import LEFT, RIGHT, Bools, Floats
from routes.picture_maps.ground import (
    MARGIN,
    OPPOSED,
    Ground,
    flows_at,
    room_beside,
    rooms_along,
    rooms_at,
)
from routes.picture_maps.track import Pin, Track

ROUNDS = 24
SPACING = 0.8  # m
LONGEST_MOVE = 1.5  # m in one step
USUAL_LOCK, MOST_LOCK = 0.8, 0.93  # shares of the full lock
WALL_REACH = 2.5  # m from the body, beyond which a wall does not push
BESIDE_ONCOMING = 0.7  # m
BESIDE_A_WALL = 0.75  # m that stay on the left when the track makes room on the right
# Weights, against 1 for a metre of length.
BENDING, STEERING, LOCKING, WALLS, ONCOMING, CROSSING, PINNED = 0.6, 12.0, 0.3, 0.4, 3.0, 300.0, 1e5

_VALUE, _SLOPE = np.array([0, 0, 1.0, 0, 0]), np.array([0, -0.5, 0, 0.5, 0])
_BEND, _TWIST = np.array([0, 1.0, -2, 1, 0]), np.array([0, -1.0, 3, -3, 1])


class _Step:
    """A least-squares problem in the moves to the left of each point. A term involves five neighbours."""

    def __init__(self, track: Track) -> None:
        self.track, self.count = track, len(track.points)
        self._bands, self._pull = np.zeros((5, self.count + 4)), np.zeros(self.count + 4)

    def add(self, weight: float | Floats, error: float | Floats, rates: Floats) -> None:
        """For each point, `weight` × (`error` + `rates` · moves)²."""
        rates = np.broadcast_to(rates, (self.count, 5)).copy()
        for end, beyond, last, inner in ((0, 1, 2, 3), (-1, 3, 2, 1), (-2, 4, 3, 2)):  # the track goes straight on
            rates[end, last] += 2 * rates[end, beyond]
            rates[end, inner] -= rates[end, beyond]
            rates[end, beyond] = 0.0
        used = np.flatnonzero(rates.any(axis=0)).tolist()
        for k in used:
            weighted = weight * rates[:, k]
            self._pull[k : k + self.count] -= weighted * error
            for other in (other for other in used if other >= k):
                self._bands[other - k, k : k + self.count] += weighted * rates[:, other]

    def moves(self, held: Floats) -> Floats:
        bands = self._bands[:, 2:-2].copy()
        bands[0] += held + 1e-9
        return np.asarray(solveh_banded(bands, self._pull[2:-2], lower=True))


def smoothed(ground: Ground, body: Body, track: Track, pins: list[Pin], room_wanted: float) -> Track:
    """Where the road is wide enough for it, the result leaves `room_wanted` free on its right."""
    for number in range(ROUNDS):
        track = track.evenly(SPACING, pins[0], pins[-1])
        step = _Step(track)
        _shape(step, body)
        _keep_clear(step, ground, body)
        track = _take(step, ground, body, pins, 0.002 * 1.25**number)
    step = _Step(track.evenly(SPACING, pins[0], pins[-1]))
    _make_room(step, ground, body, room_wanted)
    return _take(step, ground, body, pins, 0.0).evenly(SPACING, pins[0], pins[-1])


def _shape(step: _Step, body: Body) -> None:
    track = step.track
    bend, h, inner = track.curvature, track.spacing, np.pad(np.ones(step.count - 2), 1)
    rates = _BEND / h**2 + np.outer(bend**2, _VALUE)
    step.add(0.5, 0.0, _SLOPE / h)
    step.add(1e-3, -bend / 2e-3, _VALUE)  # a bend grows shorter as it moves inwards
    step.add(BENDING * body.turning_radius**2 * inner, bend, rates)
    share = bend / (USUAL_LOCK / body.turning_radius)
    step.add(LOCKING * inner, share**8, rates * (8 * share**7 / (USUAL_LOCK / body.turning_radius))[:, None])
    step.add(
        STEERING * body.turning_radius**2 * inner * np.roll(inner, -1), np.diff(bend, append=0.0) / h, _TWIST / h**3
    )


def _keep_clear(step: _Step, ground: Ground, body: Body) -> None:
    track, h = step.track, step.track.spacing
    facing, centres = track.facing, track.centres
    aheads = np.linspace(-0.5, 0.5, math.ceil(body.length / 1.5) + 1) * body.length
    for side in (LEFT, RIGHT):
        for ahead in aheads:
            points = centres + facing * complex(ahead, side * body.width / 2)
            room = np.maximum(rooms_at(ground, points), 0.05)
            slope = (rooms_at(ground, points + 0.2j * facing) - rooms_at(ground, points - 0.2j * facing)) / 0.4
            rates = np.outer(-slope / room**2, _VALUE + (ahead + track.rear) * _SLOPE / h)
            step.add(WALLS * 4 / len(aheads) * (room < WALL_REACH), 1 / room - 1 / WALL_REACH, rates)
        wanted = body.width / 2 + BESIDE_ONCOMING
        lacking = wanted - room_beside(ground, centres, facing, side, wanted, OPPOSED)
        step.add(ONCOMING * (lacking > 0), lacking, side * _VALUE)
    flow = flows_at(ground, centres) / track.course
    step.add(np.where(flow.real < 0, CROSSING, 0.0), flow.real, np.outer(flow.imag, _SLOPE / h))


def _make_room(step: _Step, ground: Ground, body: Body, wanted: float) -> None:
    track, span = step.track, round(2 * body.length / step.track.spacing)
    left, right = (
        minimum_filter1d(room_beside(ground, track.centres, track.facing, side, 2 * wanted, OPPOSED), span)
        for side in (LEFT, RIGHT)
    )
    spare = left - body.width / 2 - BESIDE_A_WALL
    straight = maximum_filter1d(np.abs(track.curvature), span) < 0.1 / body.turning_radius
    lacking = np.where(straight & (spare + 0.1 >= wanted - right), np.maximum(wanted - right, 0.0), 0.0)
    step.add(np.where(straight, 1.0, 0.3), -lacking, _VALUE)
    step.add(body.length**4, 0.0, _BEND / track.spacing**2)


def _take(step: _Step, ground: Ground, body: Body, pins: list[Pin], damping: float) -> Track:
    track = step.track
    for pin in pins:
        at = int(np.argmin(np.abs(track.along - pin.along) * 0.2 + np.abs(track.centres - pin.point)))
        at = 0 if pin is pins[0] else step.count - 1 if pin is pins[-1] else at
        weight = PINNED * (np.arange(step.count) == at) * (1.0 if pin in (pins[0], pins[-1]) else 1e-3)
        aside = ((track.centres[at] - pin.point) / track.facing[at]).imag
        step.add(weight, aside, _VALUE + track.rear * _SLOPE / track.spacing)
        if not math.isnan(pin.yaw):
            step.add(weight, np.angle(track.facing[at] * np.exp(-1j * pin.yaw)), _SLOPE / track.spacing)
    before = rooms_along(ground, body, track.centres, track.facing)
    held = damping / np.clip(before, 0.2, None) ** 2
    for _ in range(8):
        moves = step.moves(held)
        moved = track.moved(moves)
        spoilt = _spoilt(ground, body, track, moved, before) | (np.abs(moves) > LONGEST_MOVE)
        if not spoilt.any():
            return moved
        held = held + (0.02 + 7 * held) * maximum_filter1d(spoilt, 2 * round(body.length / track.spacing) + 1)
    return track


def _spoilt(ground: Ground, body: Body, track: Track, moved: Track, before: Floats) -> Bools:
    too_near = rooms_along(ground, body, moved.centres, moved.facing) < np.minimum(MARGIN, minimum_filter1d(before, 3))
    tightest = np.maximum(MOST_LOCK / body.turning_radius, maximum_filter1d(np.abs(track.curvature), 3))
    return (too_near | (np.abs(moved.curvature) > tightest)) & (np.abs(moved.points - track.points) > 1e-3)
