"""A map whose routes leave out the lanes that one vehicle is too wide or too long for."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from routes.body import Body
from routes.geometry import Bools
from routes.lane_graph import runs_of
from routes.lanes import Lane
from routes.path_building import path_along
from routes.road_map import RoadMap
from routes.swept.line import best_line
from routes.swept.room import room_along, sampled
from routes.swept.swing import lanes_around, lead_in, mean_curvature

KERB_OVERHANG = 0.5  # m that a corner may pass beyond the driving lanes, over a gutter or a kerb
LOCK_NEEDED = 0.95  # share of the tightest turn


@lru_cache(maxsize=4)
def for_body(road_map: RoadMap, body: Body) -> RoadMap:
    """Other traffic keeps the map itself. The lanes of a picture were laid for this vehicle."""
    if road_map.site or not body.outsize:
        return road_map
    return replace(road_map, lane_filter=partial(_fits, road_map, body))


def _fits(road_map: RoadMap, body: Body, lane: Lane) -> Bools:
    path = lane.path
    fits = path.width >= body.width
    bend = np.abs(mean_curvature(path, min(body.reach, max(path.length, body.wheelbase))))
    doubtful = (body.swept_width(bend) > path.width + KERB_OVERHANG) | (bend * body.turning_radius > LOCK_NEEDED)
    for first, last in runs_of(doubtful & fits):
        if not _can_take(road_map, body, lane, float(path.s[first]), float(path.s[last])):
            fits[first : last + 1] = False
    # A way through a junction is taken whole or not at all, so that no route ends in one.
    return fits & fits.all() if lane.junction else fits


def _can_take(road_map: RoadMap, body: Body, lane: Lane, first: float, last: float) -> bool:
    room = lead_in(body)
    before = lanes_around(road_map, lane, room - first, forward=False)
    after = lanes_around(road_map, lane, room - lane.path.length + last, forward=True)
    path = path_along(road_map, [*before, lane.index, *after])
    start = sum(road_map.lanes[index].path.length for index in before)
    samples = sampled(path, max(start + first - room, 0.0), min(start + last + room, path.length))
    if len(samples.points) < body.length:  # a stub that leads nowhere
        return False
    line = best_line(room_along(road_map, samples), body)
    return line.over_the_road <= KERB_OVERHANG and line.tightest * body.turning_radius <= LOCK_NEEDED
