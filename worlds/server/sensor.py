"""Sensors in general, and those whose data is a few numbers."""

import math
from typing import NamedTuple

import msgpack

from routes.geometry import Floats
from routes.road_map import RoadMap
from sensors.road_users import ID
from worlds.builtin.dynamics import GRAVITY
from worlds.builtin.ground import ground_below
from worlds.builtin.noise import normals
from worlds.builtin.surroundings import LONGEST_OVERHANG, Lookout
from worlds.server import streams
from worlds.server.actor import Actor
from worlds.server.blueprints import Description
from worlds.server.collisions import Contact
from worlds.server.geolocation import GeoOrigin
from worlds.server.wire import Transform, turned

Payload = tuple[bytes | memoryview, ...]


class Moment(NamedTuple):
    """All that there is to sense in one frame."""

    frame: int
    elapsed: float
    dt: float
    road_map: RoadMap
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


class ViewingSensor(Sensor):
    """A sensor that looks out over the ground, as far as `reach`."""

    reach: float
    _lookout: Lookout | None = None

    def view(self, now: Moment) -> tuple[Floats, float]:
        """The solids but its parent, in a right-handed frame on the ground below it, and its height above that."""
        if self._lookout is None:
            self._lookout = Lookout(now.road_map.table, self.reach + LONGEST_OVERHANG)
        pose, solids = self.transform.pose, now.solids
        if self.parent and self.parent.is_solid:
            ground = ground_below(now.road_map, *self.parent.transform.pose[:2], self.parent.bottom)
            solids = solids[solids[:, ID] != self.parent.id]
        else:
            ground = ground_below(now.road_map, pose.x, pose.y, self.transform.z)
        return self._lookout.look(pose, ground, solids).boxes, self.transform.z - ground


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
    """As in CARLA, the accelerometer is differenced from the last three positions, so a teleport shows as a jolt."""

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
        (x, y, z), (last_x, last_y, last_z) = self.transform[:3], self._position
        velocity = ((x - last_x) / waited, (y - last_y) / waited, (z - last_z) / waited)
        between = (waited + self._last_wait) / 2
        along_x, along_y, up = ((new - old) / between for new, old in zip(velocity, self._velocity, strict=True))
        self._position, self._velocity, self._last_wait = (x, y, z), velocity, waited
        yaw_rate = math.radians(self.parent.yaw_rate) if self.parent else 0.0
        exact = (
            *turned(along_x, along_y, -self.transform.yaw),
            up + GRAVITY,
            *self._bias[:2],
            self._bias[2] + yaw_rate,
        )
        values = [value + noise * next(self._draws) for value, noise in zip(exact, self._noise, strict=True)]
        return [(msgpack.packb([values[:3], values[3:], math.radians(self.transform.yaw + 90) % math.tau]),)]


class CollisionSensor(Sensor):
    kind = streams.COLLISION
    needs_parent = True

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        own = (contact for contact in now.contacts if contact.actor is self.parent)
        return [(msgpack.packb([actor.encode(), other.encode(), impulse]),) for actor, other, impulse in own]
