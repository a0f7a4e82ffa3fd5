"""A ray-cast 3D lidar over level ground, among upright boxes and walls.

Each box is tested in the plane, once for all the channels of a bearing. The cost is therefore mostly that of writing
the points, and hardly depends on the traffic.
"""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from sensors.road_users import COLUMNS, HEIGHT, LENGTH, WIDTH, X, Y, Z
from worlds.builtin.lidar_walls import cast_at_walls
from worlds.builtin.nearby_walls import NO_WALLS
from worlds.builtin.rays import Singles, cast_column, crossing, footprint

NOISE_POOL = 1 << 15  # normal numbers drawn at a time; each channel of a scan reads from a random place in them
SCANS_PER_POOL = 1000
BONNET_HEIGHT = 0.6  # share of the roof's height
CABIN_LENGTH = 0.5  # share of the body's length


class Lidar:
    """Boxes and points are in the frame of what carries the lidar, with z up from the ground."""

    def __init__(self, elevations: Floats, reach: float, noise: float, rng: np.random.Generator) -> None:
        """The elevations run from the top down."""
        self._slopes, self._level_share = np.tan(elevations), np.cos(elevations)
        self._reach, self._noise, self._rng = float(reach), noise, rng
        self._pool, self._scans = np.empty(0, np.float32), 0
        self.points_per_channel = np.zeros(len(elevations), np.int64)  # of the last scan

    def mount(self, position: tuple[float, float, float], bearings: Floats, carrier: Floats) -> None:
        """Casts once at what stays the same from scan to scan: the ground, and the carrier's own boxes."""
        self._directions = np.array((np.cos(bearings), np.sin(bearings)), np.float32)
        self._position = position
        wrapped = (bearings + math.pi) % math.tau - math.pi
        self._by_bearing = np.sort(wrapped), np.argsort(wrapped)
        with np.errstate(divide="ignore", invalid="ignore"):
            to_ground = np.where((self._slopes < 0) & (position[2] > 0), -position[2] / self._slopes, np.inf)
        self._unobstructed = np.repeat(to_ground.astype(np.float32)[:, None], len(bearings), axis=1)
        self._cast(self._unobstructed, carrier)

    def scan(self, boxes: Floats, walls: Floats = NO_WALLS) -> Singles:
        """The returns as rows of x, y and z, channel by channel."""
        distances = self._unobstructed.copy()
        self._cast(distances, boxes)
        if len(walls):
            cast_at_walls(distances, self._directions, *self._by_bearing, self._slopes, self._position, walls)
        channels, rays = distances.shape
        if self._scans % SCANS_PER_POOL == 0 or len(self._pool) < NOISE_POOL + rays:
            self._pool = self._rng.standard_normal(NOISE_POOL + rays, np.float32) * np.float32(self._noise)
        self._scans += 1
        points = np.empty(distances.size * 3, np.float32)
        count = _write_points(
            points, self.points_per_channel, distances, self._directions, self._slopes, self._level_share,
            self._position, self._reach, self._pool, self._rng.random(channels),
        )  # fmt: skip
        return points[: count * 3].reshape(count, 3)

    def _cast(self, distances: Singles, boxes: Floats) -> None:
        _cast(distances, self._directions, self._slopes, self._position, self._reach, boxes)


def carrier_boxes(length: float, width: float, height: float) -> Floats:
    """The body and cabin of the car that carries a lidar, in its own frame. A low mounting sees them."""
    boxes = np.zeros((2, COLUMNS))
    boxes[:, (LENGTH, WIDTH, HEIGHT)] = (length, width, height * BONNET_HEIGHT), (length * CABIN_LENGTH, width, height)
    return boxes


@njit(cache=True, error_model="numpy")
def _cast(
    distances: Singles,
    directions: Singles,
    slopes: Floats,
    mounting: tuple[float, float, float],
    reach: float,
    boxes: Floats,
) -> None:
    """Shortens the rays that meet a box. Their distances are measured level."""
    x, y, z = mounting
    cos, sin = directions[0], directions[1]
    for row in range(len(boxes)):
        to_x, to_y = boxes[row, X] - x, boxes[row, Y] - y
        radius = math.sqrt(boxes[row, LENGTH] ** 2 + boxes[row, WIDTH] ** 2) / 2
        if to_x**2 + to_y**2 > (reach + radius) ** 2:
            continue
        box = footprint(boxes, row, x, y)
        bottom = boxes[row, Z] - z
        top = bottom + boxes[row, HEIGHT]
        if abs(box[0]) <= box[4] and abs(box[1]) <= box[5] and bottom < 0 < top:
            continue  # from inside a box the lidar sees out
        for ray in range(len(cos)):
            if abs(to_x * sin[ray] - to_y * cos[ray]) <= radius:
                enter, leave = crossing(box, cos[ray], sin[ray])
                if enter < leave:
                    cast_column(distances, ray, slopes, enter, leave, bottom, top)


@njit(cache=True, error_model="numpy")
def _write_points(
    points: Singles,
    counts: Ints,
    distances: Singles,
    directions: Singles,
    slopes: Floats,
    level_share: Floats,
    mounting: tuple[float, float, float],
    reach: float,
    pool: Singles,
    places: Floats,
) -> int:
    """Writes x, y and z of each return in a row, and says how many there are."""
    channels, rays = distances.shape
    x, y, z = np.float32(mounting[0]), np.float32(mounting[1]), np.float32(mounting[2])
    cos, sin = directions[0], directions[1]
    total = 0
    for channel in range(channels):
        level, noise, out = distances[channel], pool[int(places[channel] * NOISE_POOL) :], points[3 * total :]
        slope, share = np.float32(slopes[channel]), np.float32(level_share[channel])
        farthest = np.float32(reach * level_share[channel])
        count = 0
        for ray in range(rays):
            count += level[ray] <= farthest
        if count == rays:  # with no test in it, this loop compiles to vector instructions
            for ray in range(rays):
                distance = level[ray] + noise[ray] * share
                out[3 * ray] = x + distance * cos[ray]
                out[3 * ray + 1] = y + distance * sin[ray]
                out[3 * ray + 2] = z + distance * slope
        elif count:
            at = 0
            for ray in range(rays):
                if level[ray] <= farthest:
                    distance = level[ray] + noise[ray] * share
                    out[at], out[at + 1], out[at + 2] = (
                        x + distance * cos[ray],
                        y + distance * sin[ray],
                        z + distance * slope,
                    )
                    at += 3
        counts[channel] = count
        total += count
    return total
