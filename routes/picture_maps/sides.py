"""The refuges of a picture: strips along its walls, and beside the way where the ground is open."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from routes.body import Body
from routes.geometry import LEFT, RIGHT, Bools, Floats
from routes.lane_graph import runs_of
from routes.path import Path
from routes.picture_maps.ground import Ground, room_beside
from routes.picture_maps.lanes import lane_width, part_of
from routes.refuges import Refuge, length_needed

SPARE_WIDTH = 0.7  # m by which a strip is wider than the vehicle
OFF_THE_WALL = 0.25  # m
FURTHEST_MOVE = 8.0  # m further than the least, that the car goes sideways to stand by a wall
LENGTH_PER_METRE = 2.0  # that such a further move takes
UNEVEN = (0.5, 1.5, math.inf)  # m by which the wall may come and go along one strip; the evenest are taken first
WITH_THE_FLOW = 0.5  # the cosine of the angle to a colour's way; the move into a strip turns the car by up to 30°
ANY_FLOW = -2.0
MOST_SLIP = math.radians(3.5)  # between the body and its way, in a bend
MOST_BULGE = 0.12  # m, of a bend beside the body


def strip_width(body: Body) -> float:
    return body.width + SPARE_WIDTH


def room_for_a_strip(body: Body) -> float:
    """From the middle of the lane to the wall."""
    return lane_width(body) / 2 + strip_width(body) + OFF_THE_WALL


def side_refuges(ground: Ground, path: Path, body: Body) -> tuple[Refuge, ...]:
    """Along the one road of a picture: on the right, and on the left where the right has none."""
    strips = list(_strips(ground, path, body, RIGHT, np.ones(len(path.s), np.bool_)))
    served = np.zeros(len(path.s), np.bool_)
    for first, last, _, _ in strips:
        served[first : last + 1] = True
    strips += _strips(ground, path, body, LEFT, ~served)
    return tuple(
        Refuge(number, False, side, part_of(path, first, last), outer - strip_width(body), outer)
        for number, (first, last, side, edge) in enumerate(sorted(strips))
        for outer in [np.full(last - first + 1, edge)]
    )


def _strips(ground: Ground, path: Path, body: Body, side: int, wanted: Bools) -> Iterator[tuple[int, int, int, float]]:
    """The first and last sample of each, its side, and the distance to its far edge."""
    least = room_for_a_strip(body)
    reach, points, facings = least + FURTHEST_MOVE, path.points, np.exp(1j * path.heading)
    to_the_wall = room_beside(ground, points, facings, side, reach, ANY_FLOW)
    room = room_beside(ground, points, facings, side, reach, WITH_THE_FLOW)
    by_a_wall = (to_the_wall < reach) & (room > to_the_wall - 2 * OFF_THE_WALL)
    # The mouth of a side road is open too, but not for the length of a strip.
    is_open = (to_the_wall >= reach) & (room >= reach)
    needed = least + (path.width - lane_width(body)) / 2
    room = np.where(is_open, needed + 0.3, room)
    bend = np.abs(path.curvature) / np.maximum(1 - side * path.curvature * (room - body.width), 0.1)
    gentle = bend < min(2 * MOST_SLIP / body.wheelbase, 8 * MOST_BULGE / body.length**2)
    usable = wanted & gentle & (room >= needed) & _clear_of_the_way(path, side, room, body)
    for kind in (by_a_wall, is_open):
        left = usable & kind
        for uneven in UNEVEN:
            for first, last in list(_even_runs(room, needed, left, uneven)):
                edge = float(room[first : last + 1].min())
                further = LENGTH_PER_METRE * body.scale * (edge - least)
                if (last - first) * path.spacing >= length_needed(body.length) + further:
                    left[first : last + 1] = False
                    yield first, last, side, edge - OFF_THE_WALL


def _even_runs(room: Floats, needed: Floats, mask: Bools, uneven: float) -> Iterator[tuple[int, int]]:
    for first, last in runs_of(mask):
        low, high, most_needed = math.inf, 0.0, 0.0
        for i in range(first, last + 1):
            low, high, most_needed = min(low, room[i]), max(high, room[i]), max(most_needed, needed[i])
            if high - low > uneven or low < most_needed:
                yield first, i - 1
                first, low, high, most_needed = i, room[i], room[i], needed[i]
        yield first, last


def _clear_of_the_way(path: Path, side: int, room: Floats, body: Body) -> Bools:
    """A route may come back the way that it went, or cross itself."""
    from scipy.spatial import KDTree

    middles = path.offset_points(side * (room - OFF_THE_WALL - strip_width(body) / 2))
    return np.asarray(KDTree(path.xy).query(middles)[0] > (lane_width(body) + body.width) / 2)


def outlines_of(bays: Sequence[tuple[complex, complex]], width: float) -> list[Floats]:
    """Of the strips of this width between pairs of points."""
    outlines = []
    for start, end in bays:
        aside = 0.5j * width * (end - start) / abs(end - start)
        corners = np.array([start + aside, end + aside, end - aside, start - aside])
        outlines.append(np.column_stack((corners.real, corners.imag)))
    return outlines
