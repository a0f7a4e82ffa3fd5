"""Curves as OpenDRIVE geometry."""

import cmath
import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from routes.geometry import Points, arc_lengths
from routes.osm.network import tangents
from routes.osm.shaping import WANTED_RADIUS, corner_distances

TOLERANCE = 0.03  # m between a street's points and the cubics through them
SHORTEST_PIECE = 1e-3  # m
_PULLS = (0.5, 0.75, 1.0, 1.25)
_SHARES = np.linspace(0.0, 1.0, 33)


class Piece(NamedTuple):
    start: complex
    heading: complex  # a unit vector
    length: float
    shape: str  # the element's tag
    attributes: dict[str, object]
    peak_curvature: float = 0.0


def _cubic(
    start: complex, heading: complex, end: complex, end_heading: complex, pulls: tuple[float, ...] = (1.0, 1.0)
) -> tuple[Piece, Points]:
    """A cubic between two poses, and points along it. With both tangents pulled by 1, it is nearly an arc."""
    chord, turned = (end - start) / heading, end_heading / heading
    speed = max(abs(chord), SHORTEST_PIECE) / math.cos(cmath.phase(turned) / 4) ** 2
    b, leaving = complex(speed * pulls[0]), speed * pulls[1] * turned
    c, d = 3 * chord - 2 * b - leaving, b + leaving - 2 * chord
    points = start + heading * _SHARES * (b + _SHARES * (c + _SHARES * d))
    velocity, acceleration = b + _SHARES * (2 * c + 3 * d * _SHARES), 2 * c + 6 * d * _SHARES
    curvature = np.abs((velocity.conjugate() * acceleration).imag) / np.maximum(np.abs(velocity) ** 3, 1e-12)
    attributes: dict[str, object] = {}
    for name, value in zip("abcd", (0j, b, c, d), strict=True):
        attributes |= {f"{name}U": round(value.real, 6), f"{name}V": round(value.imag, 6)}
    length = max(float(arc_lengths(points)[-1]), SHORTEST_PIECE)
    return Piece(start, heading, length, "paramPoly3", attributes | {"pRange": "normalized"}, curvature.max()), points


def along_points(points: Points) -> Iterator[Piece]:
    """As few cubics as keep close to evenly spaced points."""
    headings = tangents(points)
    pending = [(0, len(points) - 1)]
    while pending:
        first, last = pending.pop()
        piece, curve = _cubic(points[first], headings[first], points[last], headings[last])
        fitted = np.interp(np.linspace(0, piece.length, last - first + 1), arc_lengths(curve), curve)
        if last - first <= 2 or np.abs(fitted - points[first : last + 1]).max() < TOLERANCE:
            yield piece
        else:
            pending += [((first + last) // 2, last), (first, (first + last) // 2)]


def between_poses(start: complex, heading: complex, end: complex, end_heading: complex) -> list[Piece]:
    """The way through a junction: a cubic, or the widest arc between two straights if that is gentler."""
    cubic, _ = _cubic(start, heading, end, end_heading)
    if cubic.peak_curvature > 1 / WANTED_RADIUS:
        others = (_cubic(start, heading, end, end_heading, pulls)[0] for pulls in product(_PULLS, repeat=2))
        cubic = min(others, key=lambda piece: piece.peak_curvature)
    angle = cmath.phase(end_heading / heading)
    if abs(math.sin(angle)) < 0.01:
        return [cubic]
    before, after = corner_distances(start, heading, end, end_heading)
    tangent = min(before, after)
    radius = tangent / math.tan(abs(angle) / 2)
    if radius * cubic.peak_curvature <= 1:
        return [cubic]
    arc = {"curvature": math.copysign(1 / radius, angle)}
    pieces = [
        Piece(start, heading, before - tangent, "line", {}),
        Piece(start + heading * (before - tangent), heading, radius * abs(angle), "arc", dict(arc)),
        Piece(end - end_heading * (after - tangent), end_heading, after - tangent, "line", {}),
    ]
    return [piece for piece in pieces if piece.length > SHORTEST_PIECE] or [cubic]
