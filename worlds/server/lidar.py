"""CARLA's ray-cast lidar: fixed to the body, part of a turn in each tick, and returns lost at random."""

import math
import struct

import numpy as np
from numba import njit
from numpy.typing import NDArray

from routes.geometry import Floats
from sensors.road_users import Z
from worlds.builtin.lidar import Singles, carrier_boxes
from worlds.builtin.noise import stream
from worlds.server import streams
from worlds.server.blueprints import Description
from worlds.server.generated.ground import GeneratedGround
from worlds.server.ray_cast import cast_at_boxes, cast_at_lanes, cast_at_plain
from worlds.server.sensor import Moment, Payload, ViewingSensor
from worlds.server.wire import Transform
from worlds.settings import MAX_LIDAR_CHANNELS, MAX_LIDAR_POINTS_PER_SECOND

LONGEST_SWEEP = 1.0  # s of rays in one measurement
_START = struct.Struct("<fI")


class LidarSensor(ViewingSensor):
    kind = streams.LIDAR

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        number = description.number
        self.reach = number("range", 0.01, 10_000)
        self._rate = number("points_per_second", 0, MAX_LIDAR_POINTS_PER_SECOND)
        self._turns_per_second = number("rotation_frequency", 0)
        self._field = math.radians(number("horizontal_fov", 0.01, 360))
        top, count = number("upper_fov", -90, 90), int(number("channels", 1, MAX_LIDAR_CHANNELS))
        self._channels = _directions(np.radians(np.linspace(top, number("lower_fov", -90, top), count)))
        self._noise, self._attenuation = number("noise_stddev", 0, 1000), number("atmosphere_attenuation_rate", 0)
        self._drop_off = tuple(
            number(f"dropoff_{name}", 0, 1) for name in ("general_rate", "intensity_limit", "zero_intensity")
        )
        self._rng = stream(self.seed, "lidar")
        self._angle = 0.0  # where the next sweep begins, from the field's left edge
        self._mounted: tuple[object, ...] = ()

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        sweep = round(self._turns_per_second * waited, 6) * self._field
        rays = int(self._rate * min(waited, LONGEST_SWEEP) / len(self._channels) + 0.5)
        mounting = (self._angle, sweep, rays, self.relative, self.parent)
        if mounting != self._mounted:
            self._mounted = mounting
            self._mount((self._angle + sweep / max(rays, 1) * np.arange(rays)) % self._field - self._field / 2)
        self._angle = (self._angle + sweep) % self._field

        distances = self._cast(now)
        hits = int(np.count_nonzero(distances <= self.reach))
        errors = self._rng.standard_normal(hits if self._noise else 0, np.float32) * np.float32(self._noise)
        chances = self._rng.random(hits if self._drop_off[0] or self._drop_off[2] else 0, np.float32)
        out, counts = np.empty((hits, 4), np.float32), np.empty(len(self._channels), np.uint32)
        optics = (self.reach, self._attenuation, *self._drop_off)
        kept = _write(out, counts, distances, self._fan, self._channels, optics, errors, chances)
        return [(_START.pack(self._angle, len(counts)), counts.astype("<u4").tobytes(), out[:kept].data)]

    def _mount(self, bearings: Floats) -> None:
        """Casts once at what carries the lidar. That has a bonnet and a boot, unlike the other boxes."""
        self._fan = _directions(bearings)
        self._unobstructed = np.full((len(self._channels), len(bearings)), np.inf)
        if self.parent and self.parent.is_solid:
            boxes = carrier_boxes(*self.parent.description.blueprint.size)
            boxes[:, Z] = self.parent.bottom - self.parent.transform.z
            axes, origin = np.array(self.relative.axes), self.relative[:3]
            cast_at_boxes(self._unobstructed, self._fan, self._channels, axes, origin, boxes, self.reach)

    def _cast(self, now: Moment) -> Floats:
        boxes, where, _ = self.view(now)
        rays = (self._unobstructed.copy(), self._fan, self._channels)
        tilt = np.array(where._replace(yaw=0.0).axes)
        cast_at_boxes(*rays, tilt, (0.0, 0.0, where.z), boxes, self.reach)
        if isinstance(now.terrain, GeneratedGround):
            cast_at_lanes(*rays, np.array(where.axes), where[:3], now.terrain.surfaces, self.reach)
        else:
            cast_at_plain(*rays, tilt, where.z)
        return rays[0]


def _directions(angles: Floats) -> Floats:
    return np.column_stack((np.cos(angles), np.sin(angles)))


@njit(cache=True)
def _write(
    out: Singles,
    counts: NDArray[np.uint32],
    distances: Floats,
    fan: Floats,
    channels: Floats,
    optics: tuple[float, ...],
    errors: Singles,
    chances: Singles,
) -> int:
    """Writes the returns that survive the drop-off in CARLA's form, and says how many there are."""
    reach, attenuation, general_rate, intensity_limit, zero_intensity = optics
    hit = kept = 0
    for channel in range(len(channels)):
        kept_before = kept
        for ray in range(len(fan)):
            if distances[channel, ray] > reach:
                continue
            distance = distances[channel, ray] + (errors[hit] if len(errors) else 0.0)
            level, intensity = distance * channels[channel, 0], math.exp(np.float32(-attenuation * abs(distance)))
            out[kept, 0], out[kept, 1] = level * fan[ray, 0], level * fan[ray, 1]
            out[kept, 2], out[kept, 3] = distance * channels[channel, 1], intensity
            weakness = 1 - intensity / intensity_limit if intensity < intensity_limit else 0.0
            kept += len(chances) == 0 or chances[hit] < (1 - general_rate) * (1 - zero_intensity * weakness)
            hit += 1
        counts[channel] = kept - kept_before
    return kept
