"""What all actors have in common. Their places and motions are kept in CARLA's frame."""

import math
import struct
from typing import Any

from routes.lanes import LanePosition
from routes.road_map import RoadMap
from sensors.road_users import BARRIER, BICYCLE, CAR, CONE, MOTORCYCLE, PEDESTRIAN, TRUCK
from worlds.builtin.dynamics import GRAVITY
from worlds.builtin.ground import footing, ground_below
from worlds.server.blueprints import Description
from worlds.server.wire import Box, Transform, Vector

MAX_SPEED = 500.0  # m/s; a client's pushes are cut to it
AT_REST: Vector = (0.0, 0.0, 0.0)

_RECORD = struct.Struct("<IB15f54s")
_ACTIVE = 1
_TAGS = {CAR: 14, TRUCK: 15, MOTORCYCLE: 18, BICYCLE: 19, PEDESTRIAN: 12, CONE: 21, BARRIER: 21}


def within_top_speed(velocity: Vector) -> Vector:
    x, y, z = (min(max(part, -MAX_SPEED), MAX_SPEED) for part in velocity)
    return x, y, z


class Actor:
    """By itself, something that stays where it is put: a prop, a sign or the spectator."""

    token = b""  # a sensor's stream

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        self.id, self.description, self.transform = id, description, transform
        self.parent: Actor | None = None
        self.relative = Transform()  # to the parent
        length, width, height = description.blueprint.size
        self.box = Box((0.0, 0.0, height / 2), (length / 2, width / 2, height / 2))
        self.is_solid = description.blueprint.kind is not None
        self.has_physics = self.has_gravity = True
        self.velocity = self.acceleration = AT_REST
        self.yaw_rate = 0.0  # degrees a second

    @property
    def inverse_mass(self) -> float:
        """Zero for what no push can move."""
        return 0.0

    @property
    def bottom(self) -> float:
        return self.transform.z + self.box.centre[2] - self.box.extent[2]

    def move_to(self, transform: Transform) -> None:
        """As in CARLA, an attached actor is placed relative to its parent."""
        if self.parent:
            self.relative, transform = transform, self.parent.transform.carrying(transform)
        self.transform = transform

    def set_velocity(self, velocity: Vector) -> None:
        """Only what has mass keeps a velocity."""

    def push(self, impulse: Vector) -> None:
        (x, y, z), share = self.velocity, self.inverse_mass
        self.set_velocity((x + impulse[0] * share, y + impulse[1] * share, z + impulse[2] * share))

    def advance(self, dt: float, road_map: RoadMap) -> None:
        if self.parent:
            self.transform = self.parent.transform.carrying(self.relative)

    def row(self) -> tuple[float, ...]:
        """As a `road_users` row in the map's frame."""
        blueprint, (x, y, _, _, yaw, _) = self.description.blueprint, self.transform
        return (self.id, blueprint.kind or 0, x, -y, self.bottom, -math.radians(yaw), 0.0, *blueprint.size)

    def encode(self) -> list[Any]:
        kind = self.description.blueprint.kind
        tags = b"" if kind is None else bytes([_TAGS[kind]])
        parent = self.parent.id if self.parent else 0
        return [self.id, parent, self.description.encode(), self.box.encode(self.id), tags, self.token]

    def record(self) -> bytes:
        """Its part of the world's state."""
        motion = (*self.velocity, 0.0, 0.0, self.yaw_rate, *self.acceleration)
        return _RECORD.pack(self.id, _ACTIVE, *self.transform, *motion, self.details())

    def details(self) -> bytes:
        return b""


class Mover(Actor):
    """An actor with mass, which drops onto the road and follows its height."""

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self.mass = description.blueprint.mass
        self.place: LanePosition | None = None
        self.constant_velocity: Vector | None = None  # in its own frame
        self._ground: float | None = None  # unknown after it has been put somewhere
        self._last_velocity = AT_REST

    @property
    def inverse_mass(self) -> float:
        return 1 / self.mass if self.has_physics and not self.parent else 0.0

    def move_to(self, transform: Transform) -> None:
        super().move_to(transform)
        self._ground = None

    def set_velocity(self, velocity: Vector) -> None:
        self.velocity = within_top_speed(velocity)

    def advance(self, dt: float, road_map: RoadMap) -> None:
        if not self.inverse_mass:
            self.velocity = self.acceleration = self._last_velocity = AT_REST
            self.yaw_rate = 0.0
            super().advance(dt, road_map)
            return
        x, y, yaw, along_x, along_y = self.glide(dt)
        bottom, climb, was_on = self.bottom, self.velocity[2], self._ground
        level = ground_below(road_map, x, -y, bottom) if was_on is None else was_on
        self.place, self._ground = footing(road_map, x, -y, level)
        if was_on is not None and bottom - was_on < 1e-6:
            rise = self._ground - bottom
            climb = min(max(rise / dt, -MAX_SPEED), MAX_SPEED)
        else:
            climb -= GRAVITY * dt * self.has_gravity
            rise = max(climb * dt, self._ground - bottom)
            climb = climb if rise == climb * dt else 0.0
        self.transform = Transform(x, y, self.transform.z + rise, 0.0, yaw, 0.0)
        last_x, last_y, last_climb = self._last_velocity
        self.acceleration = ((along_x - last_x) / dt, (along_y - last_y) / dt, (climb - last_climb) / dt)
        self.velocity = self._last_velocity = (along_x, along_y, climb)

    def glide(self, dt: float) -> tuple[float, float, float, float, float]:
        """Its x, y and yaw after `dt`, and its velocity along x and y."""
        raise NotImplementedError
