"""Turns a scan into obstacle points on the map."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints, Pose
from sensors.lidar.ground import (
    FLOOR,
    HEADROOM,
    OBSTACLE_HEIGHT,
    RING,
    SECTORS,
    Cells,
    Singles,
    assign_cells,
    follow_ground,
    measure_cells,
)
from sensors.lidar.scatter import range_scatter
from sensors.lidar.view import LidarView
from sensors.readings import LidarScan
from sensors.specs import SensorSpecs

BODY_MARGIN = 0.15  # m, for mirrors and noise
THINNING = 0.2  # m between obstacle points
SCATTER_RING_RADIUS = 7.0  # m; clear of the car's body, and near enough to be on the road
WIDEST_SECTOR = 8 / SECTORS  # rad

_SLOTS = 128  # a side of the table that remembers which squares have a point already


class FilteredScan(NamedTuple):
    view: LidarView
    scatter: float  # σ of the ranges, as measured


class LidarFilter:
    def __init__(self, specs: SensorSpecs, length: float, width: float) -> None:
        self._mounting = (float(specs.lidar_forward), float(specs.lidar_left), float(specs.lidar_height))
        self._noise = float(specs.lidar_noise)
        margin = BODY_MARGIN + 3 * specs.lidar_noise
        self._body = np.array([length / 2 + margin, width / 2 + margin])
        self._ray_spacing = min(math.tau / specs.lidar_rays_per_turn, math.pi)
        self._grid = np.empty((3, (math.ceil(specs.lidar_range / RING) + 2) * SECTORS), np.float32)
        self._taken = np.full(_SLOTS * _SLOTS, -1, np.int64)
        self._scans = 0
        self._make_room(0)

        elevations = np.linspace(specs.lidar_lowest, specs.lidar_highest, specs.lidar_channels)
        half_spacing = min(max(float(np.ptp(elevations)) / len(elevations) / 2, 1e-3), 0.01)
        channel = elevations[np.argmin(np.abs(elevations + math.atan2(specs.lidar_height, SCATTER_RING_RADIUS)))]
        self._scatter_band = (math.tan(channel - half_spacing), math.tan(channel + half_spacing))
        grounded = elevations[np.sin(-elevations) * specs.lidar_range >= specs.lidar_height]
        self.clear_reach = float(specs.lidar_height / np.tan(-grounded.max())) if len(grounded) else 0.0

    def apply(self, scan: LidarScan, pose: Pose) -> FilteredScan:
        """`pose` is where the car was at the time of the scan."""
        flat = np.ascontiguousarray(scan.points, np.float32).reshape(-1)
        if len(flat) > 3 * len(self._cells):
            self._make_room(len(flat))
        self._scans += 1
        obstacles, open_to, reach, scatter = _filter(
            flat, self._cells, self._slopes, self._found, self._grid, self._taken, self._scans, self._mounting,
            self._body, self._scatter_band, self._noise, self._ray_spacing, *map(float, pose),
        )  # fmt: skip
        origin = pose.moved(self._mounting[0], self._mounting[1])
        return FilteredScan(LidarView(scan.t, origin, obstacles, reach, open_to, self._ray_spacing), scatter)

    def _make_room(self, points: int) -> None:
        self._cells, self._slopes = np.empty(points, np.int32), np.empty(points, np.float32)
        self._found = np.empty(points, np.int32)


@njit(cache=True)
def _filter(
    flat: Singles,
    cells: Cells,
    slopes: Singles,
    found: Cells,
    grid: Singles,
    taken: Ints,
    scan_number: int,
    mounting: tuple[float, float, float],
    body: Floats,
    scatter_band: tuple[float, float],
    noise: float,
    ray_spacing: float,
    x: float,
    y: float,
    yaw: float,
) -> tuple[Floats, Singles, float, float]:
    assign_cells(flat, cells, slopes, grid.shape[1] // SECTORS, mounting, body)
    scatter = range_scatter(flat, cells, slopes, scatter_band, mounting)
    measure_cells(flat, cells, grid)
    ground_reach, open_to = np.empty(SECTORS, np.float32), np.empty(SECTORS, np.float32)
    follow_ground(grid, mounting[2], max(noise, scatter), ground_reach, open_to)
    reach = _limit_to_ground(open_to, ground_reach, ray_spacing)

    count = _pick_obstacles(flat, cells, grid[FLOOR], taken, scan_number, found)
    obstacles, cos, sin = np.empty((count, 2)), math.cos(yaw), math.sin(yaw)
    for i in range(count):
        forward, left = flat[3 * found[i]], flat[3 * found[i] + 1]
        obstacles[i, 0], obstacles[i, 1] = x + forward * cos - left * sin, y + forward * sin + left * cos
    return obstacles, open_to, reach, scatter


@njit(cache=True)
def _limit_to_ground(open_to: Singles, ground_reach: Singles, ray_spacing: float) -> float:
    """Ends each sector where the ground is last seen; neighbours stand in for dropped rays. Returns the farthest."""
    neighbours, reach = 1 + int(ray_spacing / WIDEST_SECTOR), 0.0
    for sector in range(SECTORS):
        farthest = 0.0
        for other in range(sector - neighbours, sector + neighbours + 1):
            farthest = max(farthest, ground_reach[other % SECTORS])
        open_to[sector] = min(open_to[sector], farthest)
        reach = max(reach, farthest)
    return reach


@njit(cache=True)
def _pick_obstacles(flat: Singles, cells: Cells, floor: Singles, taken: Ints, scan_number: int, found: Cells) -> int:
    """Lists the points between floor and headroom, one to a square."""
    count = 0
    for i in range(len(flat) // 3):
        above = flat[3 * i + 2] - floor[np.uint32(cells[i])]
        if 0 < above < HEADROOM - OBSTACLE_HEIGHT and abs(flat[3 * i]) + abs(flat[3 * i + 1]) < math.inf:
            column, row = math.floor(flat[3 * i] * (1 / THINNING)), math.floor(flat[3 * i + 1] * (1 / THINNING))
            slot = column % _SLOTS * _SLOTS + row % _SLOTS
            key = scan_number << 24 | (column & 0xFFF) << 12 | row & 0xFFF
            if taken[slot] != key:
                taken[slot], found[count] = key, i
                count += 1
    return count
