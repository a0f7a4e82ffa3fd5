"""Gives streets and junctions the room that real ones have. OpenStreetMap's lines have sharp corners and no width."""

import cmath
import math
from collections import defaultdict

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from routes.geometry import Points
from routes.osm.network import BACKWARD, FORWARD, LANE_WIDTH, STEP, Network, Street, Turn

WANTED_RADIUS = 6.5  # m, of a lane's centre
SIDESTEP_RADIUS = 25.0  # m, where a lane only shifts sideways
SMOOTHING = 4.0  # m
WIDENING_ROUNDS = 60
SHARPEST_WIDENED_TURN = math.radians(135)  # a sharper one stays as it is, and no car is routed through it
GENTLEST_TURN = math.radians(25)
MAX_SETBACK = 6.0  # m per round by which a street's end may be moved back from its junction
SETBACK_ROUNDS = 2
SHORTEST_STREET = 0.2  # m


def shape(network: Network) -> None:
    for street in network.streets:
        _round_bends(street)
    for _ in range(SETBACK_ROUNDS):
        _widen_junctions(network)


def _smoothed(points: Points) -> Points:
    """Blurred twice over (Tukey's twicing), which rounds a corner but does not shrink a bend. The ends stay put."""
    margin = round(8 * SMOOTHING / STEP)
    padded = np.pad(points, margin, mode="reflect", reflect_type="odd")
    once = gaussian_filter1d(padded, SMOOTHING / STEP)
    return (once + gaussian_filter1d(padded - once, SMOOTHING / STEP))[margin:-margin]


def _round_bends(street: Street) -> None:
    if street.length < 2 * SMOOTHING:
        return
    # The lanes on the inside of a bend turn more tightly than the street's own line.
    right, left = (WANTED_RADIUS + LANE_WIDTH * (street.lanes.get(way, 0) - 0.5) for way in (FORWARD, BACKWARD))
    weight = np.ones(len(street.points))
    for _ in range(WIDENING_ROUNDS):
        street.points = street.points + weight * (_smoothed(street.points) - street.points)
        street.keep(0.0, street.length)
        steps = np.diff(street.points)
        curvature = np.pad(np.angle(steps[1:] * steps[:-1].conjugate()) / np.maximum(np.abs(steps[1:]), 1e-6), 1)
        too_tight = (curvature > 1 / left) | (curvature < -1 / right)
        if not too_tight.any():
            return
        weight = gaussian_filter1d(
            maximum_filter1d(too_tight.astype(float), round(6 * SMOOTHING / STEP)), SMOOTHING / STEP
        )


def corner_distances(start: complex, heading: complex, end: complex, end_heading: complex) -> tuple[float, float]:
    """How far each end of a turn is from where their two directions cross. They must not be parallel."""
    chord, turned = (end - start) / heading, end_heading / heading
    after = chord.imag / turned.imag
    return chord.real - after * turned.real, after


def _setbacks(turn: Turn) -> tuple[float, float]:
    """How much further back each of the two streets should end."""
    (start, heading), (end, end_heading) = turn.source.pose(leaving=True), turn.target.pose(leaving=False)
    angle = abs(cmath.phase(end_heading / heading))
    if angle > SHARPEST_WIDENED_TURN:
        return 0.0, 0.0
    if angle > GENTLEST_TURN:
        before, after = corner_distances(start, heading, end, end_heading)
        needed = WANTED_RADIUS * math.tan(angle / 2)
        return needed - before, needed - after
    chord = (end - start) / cmath.exp(1j * cmath.phase(heading + end_heading))
    # A cubic that steps aside by d within a length L has a radius of L² / 6d at its ends.
    missing = max(math.sqrt(6 * abs(chord.imag) * SIDESTEP_RADIUS), angle * WANTED_RADIUS, 1.0) - chord.real
    return missing / 2, missing / 2


def _widen_junctions(network: Network) -> None:
    cuts: dict[Street, list[float]] = defaultdict(lambda: [0.0, 0.0])  # from its start and from its end
    for turn in network.turns:
        at_ends = (turn.source.direction == FORWARD, turn.target.direction == BACKWARD)
        for end, at_end, setback in zip((turn.source, turn.target), at_ends, _setbacks(turn), strict=True):
            cuts[end.street][at_end] = max(cuts[end.street][at_end], min(setback, MAX_SETBACK))
    for street, (first, last) in cuts.items():
        if first + last > 0 and street.length > SHORTEST_STREET:
            share = min((street.length - SHORTEST_STREET) / (first + last), 1.0)
            street.keep(share * first, street.length - share * last)
