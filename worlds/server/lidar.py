"""CARLA's ray-cast lidar: part of a turn in each tick, left-handed points, and returns lost at random."""

import math
import struct

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints
from sensors.road_users import YAW, X, Y, no_road_users
from worlds.builtin.lidar import Lidar, Singles, carrier_boxes
from worlds.builtin.noise import stream
from worlds.server import streams
from worlds.server.blueprints import Description
from worlds.server.rpc import Refusal
from worlds.server.sensor import Moment, Payload, ViewingSensor
from worlds.server.wire import Transform
from worlds.settings import MAX_LIDAR_CHANNELS, MAX_LIDAR_POINTS_PER_SECOND

LONGEST_SWEEP = 1.0  # s of rays in one measurement
_START = struct.Struct("<fI")


class LidarSensor(ViewingSensor):
    kind = streams.LIDAR

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        if transform.pitch % 360 or transform.roll % 360:
            raise Refusal("layby serve offers only an upright lidar. Set its pitch and roll to 0.")
        number = description.number
        self.reach = number("range", 0.01, 10_000)
        self._channels = int(number("channels", 1, MAX_LIDAR_CHANNELS))
        self._rate = number("points_per_second", 0, MAX_LIDAR_POINTS_PER_SECOND)
        self._turns_per_second = number("rotation_frequency", 0)
        self._field = math.radians(number("horizontal_fov", 0.01, 360))
        top = number("upper_fov", -90, 90)
        elevations = np.radians(np.linspace(top, number("lower_fov", -90, top), self._channels))
        self._lidar = Lidar(elevations, self.reach, number("noise_stddev", 0, 1000), stream(self.seed, "lidar"))
        self._attenuation = number("atmosphere_attenuation_rate", 0)
        self._drop_off = tuple(
            number(f"dropoff_{name}", 0, 1) for name in ("general_rate", "intensity_limit", "zero_intensity")
        )
        self._rng = stream(self.seed, "drop-off")
        self._angle = 0.0  # where the next sweep begins, from the field's left edge
        self._mounted: tuple[object, ...] = ()

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        boxes, height = self.view(now)
        sweep = round(self._turns_per_second * waited, 6) * self._field
        rays = int(self._rate * min(waited, LONGEST_SWEEP) / self._channels + 0.5)
        mounting = (self._angle, sweep, rays, round(height, 3), self.relative, self.parent)
        if mounting != self._mounted:
            self._mounted = mounting
            to_the_right = (self._angle + sweep / max(rays, 1) * np.arange(rays)) % self._field - self._field / 2
            self._lidar.mount((0.0, 0.0, height), -to_the_right, self._carrier())
        self._angle = (self._angle + sweep) % self._field

        points = self._lidar.scan(boxes)
        counts, out = self._lidar.points_per_channel, np.empty((len(points), 4), np.float32)
        chances = self._rng.random(len(points) if self._drop_off[0] or self._drop_off[2] else 0, np.float32)
        kept = _finish(out, points, counts, height, self._attenuation, self._drop_off, chances)
        return [(_START.pack(self._angle, self._channels), counts.astype("<u4").tobytes(), out[:kept].data)]

    def _carrier(self) -> Floats:
        """What carries the lidar, in the lidar's frame. It has a bonnet and a boot, unlike the other boxes."""
        if not self.parent or not self.parent.is_solid:
            return no_road_users()
        boxes = carrier_boxes(*self.parent.description.blueprint.size)
        boxes[:, (X, Y, YAW)] = (*self.relative.pose.to_local(0.0, 0.0), -self.relative.pose.yaw)
        return boxes


@njit(cache=True, fastmath=True)
def _finish(
    out: Singles,
    points: Singles,
    counts: Ints,
    height: float,
    attenuation: float,
    drop_off: tuple[float, float, float],
    chances: Singles,
) -> int:
    """Writes the points that survive the drop-off in CARLA's form, corrects `counts`, and says how many there are."""
    general_rate, intensity_limit, zero_intensity = drop_off
    point = kept = 0
    for channel in range(len(counts)):
        kept_before = kept
        for _ in range(counts[channel]):
            x, y, z = points[point, 0], -points[point, 1], points[point, 2] - np.float32(height)
            intensity = math.exp(np.float32(-attenuation) * math.sqrt(x * x + y * y + z * z))
            weakness = 1 - intensity / intensity_limit if intensity < intensity_limit else 0.0
            out[kept, 0], out[kept, 1], out[kept, 2], out[kept, 3] = x, y, z, intensity
            kept += len(chances) == 0 or chances[point] < (1 - general_rate) * (1 - zero_intensity * weakness)
            point += 1
        counts[channel] = kept - kept_before
    return kept
