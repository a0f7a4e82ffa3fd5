"""Sensors in general, and those whose data is a few numbers."""

import math
from typing import NamedTuple

import msgpack
import numpy as np

from routes.geometry import Floats
from sensors.road_users import ID
from worlds.builtin.dynamics import GRAVITY
from worlds.builtin.noise import normals
from worlds.builtin.surroundings import LONGEST_OVERHANG, Lookout
from worlds.server import streams
from worlds.server.actor import Actor
from worlds.server.blueprints import Description
from worlds.server.collisions import Contact
from worlds.server.geolocation import GeoOrigin
from worlds.server.terrain import Terrain
from worlds.server.wire import CENTIMETRES, Transform

Payload = tuple[bytes | memoryview, ...]


class Moment(NamedTuple):
    """All that there is to sense in one frame."""

    frame: int
    elapsed: float
    dt: float
    terrain: Terrain
    origin: GeoOrigin
    solids: Floats  # `road_users` rows in the map's frame
    contacts: list[Contact]


class Sensor(Actor):
    kind: int  # the type of its messages
    needs_parent = False

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self.stream: streams.Stream | None = None
        self.seed = int(description.number("noise_seed", -(2**31), 2**32)) if "noise_seed" in description.values else 0
        self._period = description.number("sensor_tick", 0) if "sensor_tick" in description.values else 0.0
        self._waited = 0.0

    def publish(self, now: Moment) -> None:
        self._waited += now.dt
        if self._waited < self._period - 1e-6:
            return
        waited, self._waited = self._waited, 0.0
        if self.stream and self.stream.is_wanted:
            for payload in self.measure(now, waited):
                self.stream.send(streams.message(self.kind, now.frame, now.elapsed, self.transform, *payload))

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        raise NotImplementedError


class View(NamedTuple):
    """To a sensor the road that it is on is level, however it climbs."""

    boxes: Floats  # the solids but its parent, in a right-handed frame on the ground below it
    where: Transform  # its height and tilt are against that road
    ground: float


class ViewingSensor(Sensor):
    """A sensor that looks out over the ground, as far as `reach`."""

    reach: float
    _lookout: Lookout | None = None

    def view(self, now: Moment) -> View:
        if self._lookout is None:
            self._lookout = Lookout(now.terrain.road_map.table, self.reach + LONGEST_OVERHANG)
        where, solids, parent = self.transform, now.solids, self.parent
        if parent and parent.is_solid:
            body = parent.transform
            if parent.slope_deg:
                where = body._replace(pitch=body.pitch - parent.slope_deg).carrying(self.relative)
            ground = now.terrain.level_below(body.x, -body.y, parent.bottom)
            solids = solids[solids[:, ID] != parent.id]
        else:
            ground = now.terrain.level_below(where.x, -where.y, where.z)
        return View(self._lookout.look(where.pose, ground, solids).boxes, where._replace(z=where.z - ground), ground)


class GnssSensor(Sensor):
    kind = streams.GNSS

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self._draws = normals(self.seed, "gnss")
        self._errors = [
            (description.number(f"noise_{axis}_bias"), description.number(f"noise_{axis}_stddev", 0))
            for axis in ("lat", "lon", "alt")
        ]

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        exact = (*now.origin.locate(self.transform.x, self.transform.y), self.transform.z)
        fix = [
            value + bias + noise * next(self._draws) for value, (bias, noise) in zip(exact, self._errors, strict=True)
        ]
        return [(msgpack.packb(fix),)]


class ImuSensor(Sensor):
    """As in CARLA, the accelerometer is differenced from the last three positions, so a teleport shows as a jolt.

    Those are 32-bit centimetres. Gravity is added before the turn into the sensor's frame, so any tilt leaks it.
    """

    kind = streams.IMU
    needs_parent = True

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self._draws = normals(self.seed, "imu")
        self._noise = [
            description.number(f"noise_{what}_stddev_{axis}", 0) for what in ("accel", "gyro") for axis in "xyz"
        ]
        self._bias = [description.number(f"noise_gyro_bias_{axis}") for axis in "xyz"]
        self._position = self._velocity = (0.0, 0.0, 0.0)
        self._last_wait = 0.0

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        x, y, z = (float(np.float32(part * CENTIMETRES)) / CENTIMETRES for part in self.transform[:3])
        last_x, last_y, last_z = self._position
        velocity = ((x - last_x) / waited, (y - last_y) / waited, (z - last_z) / waited)
        between = (waited + self._last_wait) / 2
        along_x, along_y, up = ((new - old) / between for new, old in zip(velocity, self._velocity, strict=True))
        self._position, self._velocity, self._last_wait = (x, y, z), velocity, waited
        spin = [math.radians(part) for part in (self.parent or self).angular_velocity]
        exact = self.transform.along_own_axes((along_x, along_y, up + GRAVITY), spin)
        exact[3:] = [rate + bias for rate, bias in zip(exact[3:], self._bias, strict=True)]
        values = [value + noise * next(self._draws) for value, noise in zip(exact, self._noise, strict=True)]
        return [(msgpack.packb([values[:3], values[3:], math.radians(self.transform.yaw + 90) % math.tau]),)]


class CollisionSensor(Sensor):
    kind = streams.COLLISION
    needs_parent = True

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        own = (contact for contact in now.contacts if contact.actor is self.parent)
        return [(msgpack.packb([actor.encode(), other.encode(), impulse]),) for actor, other, impulse in own]
