"""Finds the lanes under a path that was not built from them."""

import math
from dataclasses import replace
from itertools import groupby

from routes.geometry import wrap_angle
from routes.junctions import way_through
from routes.lanes import LanePosition
from routes.path import Path
from routes.road_map import RoadMap

NEAR_A_LANE = 3.0  # m


def with_lanes(road_map: RoadMap, path: Path) -> Path:
    """The path with each sample's lane, and that lane's height, width and speed limit."""
    found: list[LanePosition | None] = []
    level: float | None = None
    for x, y, heading in zip(path.x.tolist(), path.y.tolist(), path.heading.tolist(), strict=True):
        position = road_map.locate(x, y, heading, level, max_distance=NEAR_A_LANE)
        level = None
        if position:
            on = road_map.lanes[position.lane].path
            level = on.z[on.index(position.station)]
            position = (
                position if abs(wrap_angle(on.heading[on.index(position.station)] - heading)) < math.pi / 2 else None
            )
        found.append(position)
    _keep_to_one_way(road_map, path, found)
    lane = path.lane.copy()
    station, z, width, limit = (values.copy() for values in (path.station, path.z, path.width, path.speed_limit))
    for i, position in enumerate(found):
        z[i], station[i] = z[i - 1], 0.0
        if position:
            on = road_map.lanes[position.lane].path
            k = on.index(position.station)
            lane[i], station[i], z[i], width[i] = position.lane, position.station, on.z[k], on.width[k]
            limit[i] = min(limit[i], on.speed_limit[k])
    return replace(path, lane=lane, station=station, z=z, width=width, speed_limit=limit)


def _keep_to_one_way(road_map: RoadMap, path: Path, found: list[LanePosition | None]) -> None:
    """Lanes overlap in a junction, so the nearest keeps changing. This picks the one way through that fits best."""
    lanes = road_map.lanes
    junctions = [lanes[position.lane].junction if position else None for position in found]
    for junction, group in groupby(range(len(found)), key=junctions.__getitem__):
        if junction is None:
            continue
        samples = list(group)
        near = [road_map.lanes_near(path.x[i], path.y[i], NEAR_A_LANE) for i in samples]
        nearest = sorted({position.lane for i in samples if (position := found[i])})
        ways = [{lane.index for lane in way_through(lanes, lanes[index])} for index in nearest]
        options = [[next((p for p in here if p.lane in way), None) for here in near] for way in ways]
        best = min(options, key=lambda option: sum(abs(p.offset) if p else 2 * NEAR_A_LANE for p in option))
        for i, position in zip(samples, best, strict=True):
            found[i] = position or found[i]
