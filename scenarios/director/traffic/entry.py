"""How fast a vehicle may be going where it appears."""

import math

import numpy as np

from routes.lanes import LanePosition
from scenarios.director.lane_walks import walk
from scenarios.director.traffic.network import Network

CLEAR_OF_JUNCTIONS = 8.0  # m


def entry_speed(network: Network, at: LanePosition, speed: float, braking: float, sideways: float) -> float | None:
    """`speed`, or less if it could not halt at the next junction or line, or take a bend. None at a junction."""
    road_map = network.road_map
    behind = walk(road_map, at, CLEAR_OF_JUNCTIONS, backwards=True)
    if any(road_map.lanes[span.lane].junction is not None for span in behind):
        return None
    start = -at.station
    for span in walk(road_map, at, CLEAR_OF_JUNCTIONS + speed**2 / (2 * braking)):
        path, lane = road_map.lanes[span.lane].path, network.lanes[span.lane]
        network.prepare(span.lane)
        gate = lane["gate"] if lane["gate_end"] + CLEAR_OF_JUNCTIONS > span.first else math.inf
        lines = [line.station for line in road_map.stop_lines_on(span.lane) if line.station > span.first]
        free = start + min([gate, *lines]) - CLEAR_OF_JUNCTIONS / 2
        if free < 0:
            return None
        part = slice(path.index(span.first), path.index(span.last) + 1)
        in_bends = sideways / np.maximum(np.abs(path.curvature[part]), 1e-6) + 2 * braking * (start + path.s[part])
        speed = min(speed, math.sqrt(max(min(2 * braking * free, in_bends.min()), 0.0)))
        start += path.length
    return speed
