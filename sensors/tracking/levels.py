"""Leaves out road users on a bridge above the car's road, or on a road below it.

Height alone cannot tell them from those up a hill, so each is compared with the roads that the car can get to.
"""

import heapq
import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Pose
from routes.road_map import RoadMap
from sensors.road_users import X, Y, Z

LEVEL_GAP = 3.0  # m
STEEPEST_BANK = 0.1  # how fast the ground may rise beside a road
NEIGHBOURHOOD = 180.0  # m along the lanes
REFRESH_DISTANCE = 25.0  # m
SAMPLE_STRIDE = 12


class Levels:
    def __init__(self, road_map: RoadMap) -> None:
        self._road_map = road_map
        self._flat = float(np.ptp(road_map.table.z)) < LEVEL_GAP
        self._made_at = (math.inf, math.inf)
        self._road = np.empty((0, 3))

    def on_our_level(self, tracks: Floats, pose: Pose, z: float) -> Floats:
        if self._flat or not len(tracks):
            return tracks
        if math.dist(pose[:2], self._made_at) > REFRESH_DISTANCE:
            self._made_at, self._road = pose[:2], self._road_around(pose, z)
        return _near_road_height(tracks, self._road) if len(self._road) else tracks

    def _road_around(self, pose: Pose, z: float) -> Floats:
        """Points (x, y, z) of the lanes that lead from and to the car's (Dijkstra, both ways)."""
        start = self._road_map.locate(pose.x, pose.y, pose.yaw, z)
        if start is None:
            return np.empty((0, 3))
        table = self._road_map.table
        samples: list[int] = []
        queue, done = [(0.0, start.lane, start.station)], set()
        while queue:
            distance, index, station = heapq.heappop(queue)
            if index in done or distance > NEIGHBOURHOOD:
                continue
            done.add(index)
            lane, left = self._road_map.lanes[index], NEIGHBOURHOOD - distance
            station, first = min(station, lane.path.length), table.first.item(index)
            samples += range(
                first + lane.path.index(station - left), first + lane.path.index(station + left) + 1, SAMPLE_STRIDE
            )
            for successor in lane.successors:
                heapq.heappush(queue, (distance + lane.path.length - station, successor, 0.0))
            for predecessor in lane.predecessors:
                heapq.heappush(queue, (distance + station, predecessor, math.inf))
        return np.column_stack((table.x[samples], table.y[samples], table.z[samples]))


@njit(cache=True)
def _near_road_height(tracks: Floats, road: Floats) -> Floats:
    kept, count = np.empty(tracks.shape), 0
    for i in range(len(tracks)):
        least, gap = math.inf, 0.0
        for j in range(len(road)):
            # Height counts too, so that where the car's own road passes over itself both levels are kept.
            rise = road[j, 2] - tracks[i, Z]
            distance = (road[j, 0] - tracks[i, X]) ** 2 + (road[j, 1] - tracks[i, Y]) ** 2 + rise**2
            if distance < least:
                least, gap = distance, abs(rise)
        if gap < LEVEL_GAP + STEEPEST_BANK * math.sqrt(max(least - gap**2, 0.0)):
            for column in range(tracks.shape[1]):
                kept[count, column] = tracks[i, column]
            count += 1
    return kept[:count]
