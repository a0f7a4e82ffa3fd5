"""Straights joined by bends, each a spiral, an arc and a spiral, as roads are built."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scenariogeneration import xodr

from scenarios.maps.drawing.plan import Bend

SPIRAL_SHARE = 0.3  # of a bend's angle is turned on its two spirals
SHORTEST_STRAIGHT = 1e-6  # m


class Alignment(NamedTuple):
    plan_view: xodr.PlanView
    length: float
    bends: list[tuple[float, float, float]]  # first s, last s and radius


def tangent_length(angle: float, radius: float) -> float:
    """How far before its corner a bend through `angle` begins."""
    angle = abs(angle)
    spiral = SPIRAL_SHARE * angle * radius
    s = (np.arange(10_000) + 0.5) / 10_000 * spiral
    spiral_end = np.exp(1j * s**2 / (2 * radius * spiral)).mean() * spiral
    centre = spiral_end + 1j * radius * cmath.exp(1j * SPIRAL_SHARE * angle / 2)
    return float(centre.real + centre.imag * math.tan(angle / 2))


def align(start: complex, bends: Sequence[Bend], end: complex) -> Alignment:
    straights = [after - before for before, after in pairwise((start, *(bend.corner for bend in bends), end))]
    plan_view = xodr.PlanView(start.real, start.imag, cmath.phase(straights[0]))
    length, used, spans = 0.0, 0.0, []

    def add_straight(metres: float) -> float:
        if metres < -SHORTEST_STRAIGHT:
            raise ValueError(f"Two bends overlap by {-metres:.1f} m on the street from {start} to {end}")
        if metres > SHORTEST_STRAIGHT:
            plan_view.add_geometry(xodr.Line(metres))
        return metres

    for bend, (before, after) in zip(bends, pairwise(straights), strict=True):
        angle = cmath.phase(after / before)
        tangent, curvature = tangent_length(angle, bend.radius), math.copysign(1 / bend.radius, angle)
        spiral, arc = (share * abs(angle) * bend.radius for share in (SPIRAL_SHARE, 1 - SPIRAL_SHARE))
        length += add_straight(abs(before) - used - tangent)
        plan_view.add_geometry(xodr.Spiral(0, curvature, spiral))
        plan_view.add_geometry(xodr.Arc(curvature, arc))
        plan_view.add_geometry(xodr.Spiral(curvature, 0, spiral))
        spans.append((length, length + 2 * spiral + arc, bend.radius))
        length, used = spans[-1][1], tangent
    length += add_straight(abs(straights[-1]) - used)
    plan_view.adjust_geometries()
    return Alignment(plan_view, length, spans)
