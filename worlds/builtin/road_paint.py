"""A map's surfaces and painted lines as coloured quadrilaterals."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routes.geometry import Floats
from routes.lanes import Lane, Mark
from routes.road_map import RoadMap

Colour = tuple[int, int, int]  # blue, green, red

ASPHALT = (84, 82, 80)
SURFACES = {"sidewalk": (128, 130, 132), "curb": (128, 130, 132), "median": (88, 104, 96), "none": (88, 104, 96)}
PAINTS = {"white": (232, 232, 232), "yellow": (84, 200, 232), "orange": (84, 150, 232), "blue": (220, 130, 80)}
DASH, DASH_PERIOD = 3.0, 9.0  # m
PIECE = 1.0  # m of road in one quadrilateral, at most


class Patches(NamedTuple):
    corners: Floats  # patch, corner, and x, y, z
    colours: NDArray[np.uint8]

    def near(self, x: float, y: float, reach: float) -> "Patches":
        keep = (self.corners[:, 0, 0] - x) ** 2 + (self.corners[:, 0, 1] - y) ** 2 < reach**2
        return Patches(self.corners[keep], self.colours[keep])


@lru_cache(maxsize=2)
def patches_of(road_map: RoadMap) -> tuple[Patches, Patches]:
    """The surfaces, with driving lanes last so that they cover the others, and the paint."""
    surfaces: list[tuple[Floats, Colour]] = []
    paint: list[tuple[Floats, Colour]] = []
    for lane in sorted(road_map.lanes, key=lambda lane: lane.drivable):
        edges = np.linspace(0, lane.path.length, int(lane.path.length / PIECE) + 2)
        corners = _strip(lane, edges[:-1], edges[1:], (-1, 0.0), (1, 0.0))
        surfaces.append((corners, SURFACES.get(lane.type, ASPHALT)))
        for mark in lane.marks:
            neighbour = lane.neighbour(mark.side)
            if neighbour is None or neighbour > lane.index:  # both lanes list the line between them
                paint += _lines(lane, mark)
    return _joined(surfaces), _joined(paint)


def _lines(lane: Lane, mark: Mark) -> Iterator[tuple[Floats, Colour]]:
    # Pieces end at whole metres of the road, so dashes keep their rhythm from one lane section to the next.
    along_road = lane.road_s * (1 if lane.runs_forward else -1)
    first, last = np.interp((mark.first, mark.last), lane.path.s, along_road)
    edges = np.clip(np.arange(first // PIECE, last // PIECE + 2) * PIECE, first, last)
    stations = np.interp(edges, along_road, lane.path.s)
    in_dash = np.abs(edges[:-1] + edges[1:]) / 2 % DASH_PERIOD < DASH
    for index, line in enumerate(mark.lines):
        middle = mark.side * (2 * index - len(mark.lines) + 1) * mark.width
        sides = (mark.side, middle - mark.width / 2), (mark.side, middle + mark.width / 2)
        painted = in_dash | (line == "solid")
        yield (
            _strip(lane, stations[:-1][painted], stations[1:][painted], *sides),
            PAINTS.get(mark.colour, PAINTS["white"]),
        )


def _strip(lane: Lane, firsts: Floats, lasts: Floats, right: tuple[int, float], left: tuple[int, float]) -> Floats:
    """Each side is an edge of the lane and a shift to the left of it."""
    path, corners = lane.path, []
    for stations, (edge, shift) in ((firsts, right), (lasts, right), (lasts, left), (firsts, left)):
        x, y, z, heading, width = (
            np.interp(stations, path.s, a) for a in (path.x, path.y, path.z, path.heading, path.width)
        )
        offset = edge * width / 2 + shift
        corners.append(np.column_stack((x - offset * np.sin(heading), y + offset * np.cos(heading), z)))
    return np.stack(corners, axis=1)


def _joined(strips: list[tuple[Floats, Colour]]) -> Patches:
    colours = np.array([colour for _, colour in strips], np.uint8).reshape(-1, 3)
    corners = np.concatenate([np.empty((0, 4, 3)), *(corners for corners, _ in strips)])
    return Patches(corners, np.repeat(colours, [len(corners) for corners, _ in strips], axis=0))
