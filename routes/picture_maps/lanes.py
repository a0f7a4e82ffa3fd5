"""Lays lanes along the ways found over a picture, so that the driver and the judge have a map like any other."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routes.body import Body
from routes.geometry import RIGHT
from routes.lane_graph import NARROWEST_LANE
from routes.lane_table import build_table
from routes.lanes import Lane
from routes.path import Path
from routes.road_map import RoadMap

SPARE_WIDTH = 1.0  # m by which a straight lane is wider than the vehicle
LONGEST_LANE = 40.0  # m; too short to cross itself


class Fork(NamedTuple):
    road: int
    sample: int


class Road(NamedTuple):
    path: Path
    leaves: Fork | None = None
    joins: Fork | None = None


def lane_width(body: Body) -> float:
    return max(body.width + SPARE_WIDTH, NARROWEST_LANE)


def widened(path: Path, body: Body) -> Path:
    """With the width of a lane that holds the body, which swings out in a bend."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    span = 2 * round(body.length / path.spacing) + 1
    swing = maximum_filter1d(body.swept_width(path.curvature) - body.width, span)
    return replace(path, width=lane_width(body) + 2 * np.round(uniform_filter1d(swing, span // 2 + 1), 3))


def part_of(path: Path, first: int, last: int) -> Path:
    """From one sample to another."""
    part = Path(*(getattr(path, column.name)[first : last + 1].copy() for column in fields(Path)))
    return replace(part, s=part.s - part.s[0])


def lay_lanes(road_map: RoadMap, roads: Sequence[Road]) -> tuple[RoadMap, list[Path]]:
    """The map with a lane from each fork to the next, and each road's path, which now knows its lanes."""
    forks = [fork for road in roads for fork in (road.leaves, road.joins) if fork]
    lanes: list[Lane] = []
    paths, starting, ending = [], {}, {}
    for number, road in enumerate(roads):
        end = len(road.path.s) - 1
        cuts = {0, end, *(fork.sample for fork in forks if fork.road == number)}
        cuts.update(np.linspace(0, end, math.ceil(road.path.length / LONGEST_LANE) + 2).round().astype(int).tolist())
        path = replace(road.path, lane=road.path.lane.copy(), station=road.path.s.copy())
        for section, (first, last) in enumerate(pairwise(sorted(cuts))):
            path.lane[first:], path.station[first:] = len(lanes), path.s[first:] - path.s[first]
            starting[Fork(number, first)] = ending[Fork(number, last)] = len(lanes)
            lanes.append(_lane(len(lanes), str(number), section, part_of(path, first, last)))
        paths.append(path)
    links = [(ending[fork], after) for fork, after in starting.items() if fork in ending]
    for number, road in enumerate(roads):
        if road.leaves:
            links.append((ending[road.leaves], starting[Fork(number, 0)]))
        if road.joins:
            links.append((ending[Fork(number, len(road.path.s) - 1)], starting[road.joins]))
    for before, after in links:
        lanes[before].successors.append(after)
        lanes[after].predecessors.append(before)
    return replace(road_map, lanes=lanes, table=build_table(lanes)), paths


def _lane(index: int, road: str, section: int, path: Path) -> Lane:
    never = np.zeros(len(path.s), np.bool_)
    return Lane(index, road, section, -1, "driving", True, None, RIGHT, path, path.s, never, never, ())
