"""The surfaces and walls that CARLA makes of an OpenDRIVE text, sampled as coarsely as it samples them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from routes.geometry import Bools, Floats
from routes.opendrive.attributes import number as attribute
from routes.opendrive.lane_shapes import END_MARGIN, lane_edges
from routes.opendrive.reader import opendrive_root
from routes.opendrive.roads import Road, Section
from sensors.road_users import BARRIER, COLUMNS
from worlds.server.rpc import Refusal
from worlds.server.wire import number

PAVEMENT_HEIGHT = 0.1524  # m
WALL_THICKNESS = 0.05  # m
LONGEST_QUAD = 5.0  # m; a longer one is cut up, which keeps its shape and makes it quick to find
MAX_QUADS = 1_000_000


class Recipe(NamedTuple):
    """`OpendriveGenerationParameters`"""

    vertex_distance: float = 2.0
    max_road_length: float = 50.0
    wall_height: float = 1.0
    additional_width: float = 0.6  # on each side of a junction's driving lanes
    is_visible: bool = True

    @classmethod
    def read(cls, fields: Any) -> "Recipe":
        vertex_distance, max_road_length, wall_height, additional_width, _, is_visible, *_ = fields
        if min(number(vertex_distance), number(max_road_length)) < 0.01:
            raise Refusal("vertex_distance and max_road_length must be at least 0.01")
        sizes = (number(wall_height, 0, 1000), number(additional_width, 0, 100))
        return cls(float(vertex_distance), float(max_road_length), *sizes, bool(is_visible))


class Mesh(NamedTuple):
    quads: Floats  # quad, corner (anticlockwise), and x, y, z
    is_pavement: Bools
    walls: Floats  # `road_users` rows


def build_mesh(opendrive: str, recipe: Recipe) -> Mesh:
    roads = [Road(element) for element in opendrive_root(opendrive, "OpenDriveMap").iterfind("road")]
    metres = sum(len(each.records) * (each.end - each.start) for road in roads for each in road.sections)
    if metres / min(recipe.vertex_distance, recipe.max_road_length, LONGEST_QUAD) > MAX_QUADS:
        raise Refusal(f"that world would have over {MAX_QUADS:,} surfaces. Raise vertex_distance and max_road_length.")
    quads, is_pavement, walls = [], [], [np.empty((0, COLUMNS))]
    for road in roads:
        for section in road.sections:
            lanes = list(_lanes(road, section, recipe))
            for kind, right, left in lanes:
                quads.append(np.stack((right[:-1], right[1:], left[1:], left[:-1]), axis=1))
                is_pavement += [kind == "sidewalk"] * len(quads[-1])
            if lanes and recipe.wall_height and road.junction is None:
                walls += [_wall(edge, recipe.wall_height) for edge in (lanes[0][1], lanes[-1][2])]
    return Mesh(np.concatenate(quads), np.array(is_pavement, bool), np.concatenate(walls))


def _lanes(road: Road, section: Section, recipe: Recipe) -> Iterator[tuple[str, Floats, Floats]]:
    """From right to left: each lane's type, and its right and left edge. CARLA knows no superelevation."""
    s = _stations(road, section, recipe)
    curve, z = road.reference_line.at(s), road.elevation.at(s)[0]
    cuts = np.maximum(np.ceil(np.diff(s) / LONGEST_QUAD), 1).astype(int)
    places = np.concatenate(([0.0], np.cumsum(np.repeat(1 / cuts, cuts))))

    def edge(t: Floats, lift: float) -> Floats:
        points = curve.points + 1j * t * np.exp(1j * curve.heading)
        return np.column_stack([np.interp(places, np.arange(len(s)), v) for v in (points.real, points.imag, z + lift)])

    for id, (right, left) in sorted(lane_edges(road, section, s).items()):
        kind = section.records[id].element.get("type", "none").lower()
        extra = recipe.additional_width if road.junction is not None and kind == "driving" else 0.0
        lift = PAVEMENT_HEIGHT if kind == "sidewalk" else 0.0
        yield kind, edge(right.t - extra, lift), edge(left.t + extra, lift)


def _stations(road: Road, section: Section, recipe: Recipe) -> Floats:
    """A road outside a junction is cut into pieces. A straight piece is sampled at its ends alone."""
    end = section.end - END_MARGIN
    piece = recipe.max_road_length if road.junction is None else section.end - section.start
    starts = np.arange(section.start, end, piece)
    if not _is_straight(road, section):
        starts = (starts[:, None] + np.arange(0, min(piece, end - section.start), recipe.vertex_distance)).ravel()
    return np.append(np.sort(starts[starts < end]), end)


def _is_straight(road: Road, section: Section) -> bool:
    """The lanes' widths play no part."""
    heights = road.element.iterfind("elevationProfile/elevation")
    return not any(attribute(height, name, 0.0) for height in heights for name in "cd") and any(
        attribute(line, "s") <= section.start and section.end <= attribute(line, "s") + attribute(line, "length") + 1e-9
        for line in road.element.iterfind("planView/geometry[line]")
    )


def _wall(edge: Floats, height: float) -> Floats:
    rows = [
        (0, BARRIER, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, min(a[2], b[2]), math.atan2(b[1] - a[1], b[0] - a[0]), 0,
         math.dist(a[:2], b[:2]), WALL_THICKNESS, height)
        for a, b in zip(edge[:-1].tolist(), edge[1:].tolist(), strict=True)
    ]  # fmt: skip
    return np.array(rows, float)
