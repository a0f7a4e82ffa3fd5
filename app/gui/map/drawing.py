"""A map reduced to the shapes that are drawn. It is made where the map is loaded, and is small enough to send."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from routes.buildings import Building
from routes.geometry import LEFT, RIGHT, Floats, Ints
from routes.lanes import Lane, Signal
from routes.path import Path
from routes.picture_maps.colours import BLUE, GREEN, RED, YELLOW
from routes.picture_maps.outlines import arrows, one_way_patches
from routes.picture_maps.site import Site

if TYPE_CHECKING:
    from routes.refuges import Refuge
    from routes.road_map import RoadMap

PIECE_SAMPLES = 192  # long lanes are cut up, so that only the pieces in view are drawn
STOREY_HEIGHT = 4.0  # m; a higher storey is drawn over a lower one
CORNER_ANGLE = 0.03  # rad of bend that earns an outline another corner
CORNER_WIDENING = 0.1  # m
LONGEST_CHORD = 24  # samples
DOUBLE_LINE_GAP = 0.3  # m
MIN_ARROW_LENGTH = 12.0  # m of lane


class Style(IntEnum):
    """In the order of drawing. Up to CROSSWALK they are areas, and so is BUILDING; the rest are lines."""

    VERGE = 0
    PAVEMENT = 1
    SHOULDER = 2
    ROAD = 3
    ONE_WAY_UP = 4
    ONE_WAY_DOWN = 5
    ONE_WAY_LEFT = 6
    ONE_WAY_RIGHT = 7
    REFUGE = 8
    CROSSWALK = 9
    SOLID_LINE = 10
    DASHED_LINE = 11
    YELLOW_LINE = 12
    YELLOW_DASHED_LINE = 13
    ARROW = 14
    STOP_LINE = 15
    BUILDING = 16
    WALL = 17


_STYLE_BY_LANE_TYPE = {
    **dict.fromkeys(("shoulder", "stop", "parking", "biking", "bidirectional", "restricted"), Style.SHOULDER),
    **dict.fromkeys(("sidewalk", "walking", "curb"), Style.PAVEMENT),
}
ONE_WAY_STYLES = {
    RED: Style.ONE_WAY_UP,
    GREEN: Style.ONE_WAY_DOWN,
    BLUE: Style.ONE_WAY_LEFT,
    YELLOW: Style.ONE_WAY_RIGHT,
}
_LINE_STYLES = {  # by whether it is yellow, and whether it is broken
    (False, False): Style.SOLID_LINE,
    (False, True): Style.DASHED_LINE,
    (True, False): Style.YELLOW_LINE,
    (True, True): Style.YELLOW_DASHED_LINE,
}


class Shape(NamedTuple):
    storey: int
    style: Style
    points: Floats


@dataclass(frozen=True, eq=False)
class MapDrawing:
    name: str
    credit: str
    shapes: list[Shape]  # in the order of drawing
    boxes: Floats  # for each shape: least x, least y, most x, most y
    signals: tuple[Signal, ...]
    light_bars: tuple[tuple[str, Floats], ...]  # the stop lines that show a light's colour, by its id

    @property
    def bounds(self) -> Floats:
        return np.concatenate((self.boxes[:, :2].min(axis=0), self.boxes[:, 2:].max(axis=0)))


def draw_map(road_map: "RoadMap", refuges: Iterable["Refuge"] = ()) -> MapDrawing:
    if road_map.site:  # its lanes are not painted on the ground
        shapes = list(_site_shapes(road_map.site))
    else:
        shapes = [shape for lane in road_map.lanes for shape in _lane_shapes(lane)]
    shapes += [Shape(_storey(crosswalk.z), Style.CROSSWALK, crosswalk.outline) for crosswalk in road_map.crosswalks]
    shapes += [shape for refuge in refuges for shape in _refuge_shapes(refuge)]
    shapes += [shape for building in road_map.buildings for shape in _building_shapes(building)]
    light_bars = []
    for line in road_map.stop_lines:
        path = road_map.lanes[line.lane].path
        index = path.index(line.station)
        bar = np.array([path.pose_at(line.station, side * path.width[index] / 2)[:2] for side in (LEFT, RIGHT)])
        shapes.append(Shape(_storey(path.z[index]), Style.STOP_LINE, bar))
        if line.kind == "light":
            light_bars.append((line.signal, bar))
    shapes.sort(key=lambda shape: shape[:2])
    boxes = np.array([(*shape.points.min(axis=0), *shape.points.max(axis=0)) for shape in shapes])
    return MapDrawing(
        road_map.name, road_map.credit, shapes, boxes, tuple(road_map.signals.values()), tuple(light_bars)
    )


def _lane_shapes(lane: Lane) -> Iterator[Shape]:
    path = lane.path
    surface = Style.ROAD if lane.drivable else _STYLE_BY_LANE_TYPE.get(lane.type, Style.VERGE)
    edges = {side: path.offset_points(side * path.width / 2) for side in (LEFT, RIGHT)}
    corners = _corners(path)
    for piece in _pieces(corners, 0, len(path.s) - 1):
        middle = (piece[0] + piece[-1]) // 2
        storey = _storey(path.z[piece].max())
        yield Shape(storey, surface, np.concatenate((edges[LEFT][piece], edges[RIGHT][piece[::-1]])))
        if lane.drivable and lane.junction is None and path.s[piece[-1]] - path.s[piece[0]] >= MIN_ARROW_LENGTH:
            tip = path.pose_at(path.s[middle])
            yield Shape(storey, Style.ARROW, np.array([tip.moved(-0.9, 0.5), tip, tip.moved(-0.9, -0.5)])[:, :2])
    for mark in lane.marks:
        neighbour = lane.neighbour(mark.side)
        if neighbour is not None and neighbour < lane.index:
            continue  # that lane lists the same mark
        for number, line in enumerate(mark.lines):
            apart = (number - (len(mark.lines) - 1) / 2) * DOUBLE_LINE_GAP
            points = path.offset_points(mark.side * (path.width / 2 + apart)) if apart else edges[mark.side]
            for piece in _pieces(corners, path.index(mark.first), path.index(mark.last)):
                style = _LINE_STYLES[mark.colour == "yellow", line == "broken"]
                yield Shape(_storey(path.z[piece].max()), style, points[piece])


def _refuge_shapes(refuge: "Refuge") -> Iterator[Shape]:
    path = refuge.path
    near, far = (path.offset_points(refuge.side * edge) for edge in (refuge.inner, refuge.outer))
    for piece in _pieces(np.arange(len(path.s)), 0, len(path.s) - 1):
        yield Shape(_storey(path.z[piece].max()), Style.REFUGE, np.concatenate((near[piece], far[piece[::-1]])))


def _site_shapes(site: Site) -> Iterator[Shape]:
    yield Shape(0, Style.ROAD, site.outline)
    for colour, patches in one_way_patches(site).items():
        yield from (Shape(0, ONE_WAY_STYLES[colour], _with_its_holes(patch)) for patch in patches)
    yield from (Shape(0, Style.ARROW, arrow) for arrow in arrows(site))


def _with_its_holes(patch: Building) -> Floats:
    """One polygon holds the courtyards too: it runs out to each and back the same way, which covers nothing."""
    rings = patch.rings
    return np.concatenate([part for ring in rings for part in (ring, ring[:1], rings[0][:1])])


def _building_shapes(building: Building) -> Iterator[Shape]:
    storey, rings = _storey(building.base), [np.concatenate((ring, ring[:1])) for ring in building.rings]
    yield Shape(storey, Style.BUILDING, _with_its_holes(building))
    for ring in rings:
        for first in range(0, len(ring) - 1, PIECE_SAMPLES):
            yield Shape(storey, Style.WALL, ring[first : first + PIECE_SAMPLES + 1])


def _corners(path: Path) -> Ints:
    """The few samples that give a lane its shape."""
    change = np.abs(np.diff(path.heading)) / CORNER_ANGLE + np.abs(np.diff(path.width)) / CORNER_WIDENING
    after = np.flatnonzero(np.diff(np.floor(np.cumsum(change)), prepend=0)) + 1
    return np.union1d(after, np.arange(0, len(path.s), LONGEST_CHORD))


def _pieces(corners: Ints, start: int, end: int) -> Iterator[Ints]:
    for first in range(start, end, PIECE_SAMPLES):
        last = min(first + PIECE_SAMPLES, end)
        yield np.concatenate(([first], corners[(corners > first) & (corners < last)], [last]))


def _storey(z: float) -> int:
    return round(float(z) / STOREY_HEIGHT)
