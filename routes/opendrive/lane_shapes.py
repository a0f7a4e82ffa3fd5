"""Turns each lane of a lane section into a sampled centre line."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routes.geometry import LEFT, RIGHT, Floats, arc_lengths
from routes.lanes import Lane
from routes.opendrive.attributes import ElementError
from routes.opendrive.cubics import Cubics
from routes.opendrive.marks import Marks
from routes.opendrive.reference_line import Curve
from routes.opendrive.roads import LaneRecord, Road, Section
from routes.path import Path, even_stations

GRID_STEP = 0.25  # m of s between the points at which the standard's formulas are evaluated
END_MARGIN = 1e-7  # m; keeps the last sample out of the records that begin where the section ends
MAX_LANE_WIDTH = 1000.0  # m
MAX_STRETCH, MAX_JUMP = 20.0, 500.0  # a lane longer than this many times its section, plus metres, is a fault
MAX_COORDINATE = 1e8  # m
DRIVABLE_TYPES = frozenset(
    ("driving", "entry", "exit", "onRamp", "offRamp", "connectingRamp", "slipLane", "mwyEntry", "mwyExit")
)


class _Edge(NamedTuple):
    """A lane border's lateral position along the section."""

    t: Floats
    slope: Floats
    marks: Marks


class _Surface(NamedTuple):
    s: Floats
    curve: Curve
    z: Floats
    roll: Floats


def build_lanes(road: Road, number: int, first_index: int) -> list[Lane]:
    """The lanes of the road's section `number`, from right to left. They are entered in the section too."""
    section = road.sections[number]
    s = np.linspace(section.start, section.end - END_MARGIN, math.ceil((section.end - section.start) / GRID_STEP) + 1)
    surface = _Surface(s, road.reference_line.at(s), road.elevation.at(s)[0], road.superelevation.at(s)[0])
    edges = lane_edges(road, section, s)
    types = {lane_id: section.records[lane_id].element.get("type", "none") for lane_id in edges}
    # Beside other lanes a two-way lane is a turning lane. Alone, it is the road.
    drivable_types = DRIVABLE_TYPES if DRIVABLE_TYPES & set(types.values()) else {"bidirectional"}
    for index, (lane_id, (right, left)) in enumerate(sorted(edges.items()), first_index):
        record = section.records[lane_id]
        forward = ((lane_id > 0) == road.keeps_left) != (record.element.get("direction") == "reversed")
        path, road_s = _centre_line(record, surface, right, left, forward, index)
        borders = [(left.marks, LEFT), (right.marks, RIGHT)][:: 1 if forward else -1]
        (may_cross_left, left_marks), (may_cross_right, right_marks) = (
            marks.seen_from_lane(road_s, path.s, towards, side)
            for (marks, towards), side in zip(borders, (LEFT, RIGHT), strict=True)
        )
        section.lanes[lane_id] = Lane(
            index=index,
            road=road.id,
            section=number,
            id=lane_id,
            type=types[lane_id],
            drivable=types[lane_id] in drivable_types,
            junction=road.junction,
            kerb_side=LEFT if road.keeps_left else RIGHT,
            path=path,
            road_s=road_s,
            may_cross_left=may_cross_left,
            may_cross_right=may_cross_right,
            marks=(*left_marks, *right_marks),
        )
    lanes = list(section.lanes.values())
    for lower, upper in pairwise(lanes):
        setattr(lower, "left" if lower.runs_forward else "right", upper.index)
        setattr(upper, "right" if upper.runs_forward else "left", lower.index)
    return lanes


def lane_edges(road: Road, section: Section, s: Floats) -> dict[int, tuple[_Edge, _Edge]]:
    """Each lane's right and left border, going by the reference line."""
    centre_lane = section.records.get(0)
    centre_marks = Marks(centre_lane.element, 0, centre_lane.origin) if centre_lane else Marks(None, 0, 0.0)
    edges = {}
    for side in (LEFT, RIGHT):
        inner = _Edge(*road.lane_offset.at(s), centre_marks)
        for lane_id in sorted((i for i in section.records if i * side > 0), key=abs):
            element, origin = section.records[lane_id]
            if element.find("width") is None and element.find("border") is not None:
                t, slope = Cubics(element.iterfind("border"), "sOffset", origin).at(s)
                if side == RIGHT and (t > inner.t).all():  # some editors write a distance, with no sign
                    t, slope = -t, -slope
                width, growth = side * (t - inner.t), side * (slope - inner.slope)
            else:
                width, growth = Cubics(element.iterfind("width"), "sOffset", origin).at(s)
            if width.max() > MAX_LANE_WIDTH:
                raise ElementError(element, f"is over {MAX_LANE_WIDTH:.0f} m wide. Check its <width> records.")
            outer = _Edge(
                inner.t + side * np.maximum(width, 0.0),
                inner.slope + side * growth * (width >= 0),
                Marks(element, lane_id, origin),
            )
            edges[lane_id] = (inner, outer) if side == LEFT else (outer, inner)
            inner = outer
    return edges


def _centre_line(
    record: LaneRecord, surface: _Surface, right: _Edge, left: _Edge, forward: bool, index: int
) -> tuple[Path, Floats]:
    s, curve, z, roll = surface
    t, level = (left.t + right.t) / 2, np.cos(roll)
    points = curve.points + 1j * t * level * np.exp(1j * curve.heading)
    heading = curve.heading + np.arctan2((left.slope + right.slope) / 2, np.abs(1 - curve.curvature * t))
    along = arc_lengths(points) + (s - s[0]) * 1e-9  # strictly rising, also where the lane turns on the spot
    if not (along[-1] < MAX_STRETCH * (s[-1] - s[0]) + MAX_JUMP and np.abs(points).max() < MAX_COORDINATE):
        raise ElementError(record.element, "is torn apart or far off the map. Check its road's geometry and offsets.")
    stations = even_stations(float(along[-1]))
    picks = stations if forward else stations[::-1]
    points, heading = np.interp(picks, along, points), np.interp(picks, along, heading) + (0 if forward else math.pi)
    turns = (heading[1:] - heading[:-1]) / max(stations[1], 1e-3)
    path = Path(
        s=stations,
        x=points.real.copy(),
        y=points.imag.copy(),
        z=np.interp(picks, along, z + t * np.sin(roll)),
        heading=heading - math.tau * round(heading[0] / math.tau),
        curvature=np.concatenate((turns[:1], (turns[1:] + turns[:-1]) / 2, turns[-1:])),
        width=np.interp(picks, along, (left.t - right.t) * np.abs(level)),
        speed_limit=np.full(len(stations), math.inf),
        lane=np.full(len(stations), index),
        station=stations,
    )
    return path, np.interp(picks, along, s)
