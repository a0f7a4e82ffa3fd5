"""What all actors have in common. Their places and motions are kept in CARLA's frame."""

import math
import struct
from typing import Any

from routes.lanes import LanePosition
from sensors.road_users import BARRIER, BICYCLE, CAR, CONE, MOTORCYCLE, PEDESTRIAN, TRUCK
from worlds.builtin.dynamics import GRAVITY
from worlds.server.blueprints import Description
from worlds.server.terrain import Footing, Terrain
from worlds.server.wire import Box, Transform, Vector, turned

MAX_SPEED = 500.0  # m/s; a client's pushes are cut to it
WHEEL_DROOP = 0.1  # m above the ground, up to which the wheels still grip
LEDGE = 3.0  # m; where the ground drops by more, it is not followed
HARD_LANDING = 4.5  # m/s, as from a height of 1 m; the springs take up less
AT_REST: Vector = (0.0, 0.0, 0.0)

_RECORD = struct.Struct("<IB15f54s")
_ACTIVE = 1
TAGS = {CAR: 14, TRUCK: 15, MOTORCYCLE: 18, BICYCLE: 19, PEDESTRIAN: 12, CONE: 21, BARRIER: 21}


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
        self.tag = None if description.blueprint.kind is None else TAGS[description.blueprint.kind]
        self.has_physics = self.has_gravity = True
        self.velocity = self.acceleration = AT_REST
        self.yaw_rate = self.pitch_rate = self.roll_rate = 0.0  # degrees a second
        self.slope_deg = 0.0  # of the road under it, uphill positive

    @property
    def angular_velocity(self) -> Vector:
        """About the world's axes, in degrees a second. Unreal counts pitch and roll against their axes."""
        return *turned(-self.roll_rate, -self.pitch_rate, self.transform.yaw), self.yaw_rate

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

    def advance(self, dt: float, terrain: Terrain) -> None:
        if self.parent:
            self.transform = self.parent.transform.carrying(self.relative)

    def row(self) -> tuple[float, ...]:
        """As a `road_users` row in the map's frame."""
        blueprint, (x, y, _, _, yaw, _) = self.description.blueprint, self.transform
        return (self.id, blueprint.kind or 0, x, -y, self.bottom, -math.radians(yaw), 0.0, *blueprint.size)

    def encode(self) -> list[Any]:
        tags = b"" if self.tag is None else bytes([self.tag])
        parent = self.parent.id if self.parent else 0
        return [self.id, parent, self.description.encode(), self.box.encode(self.id), tags, self.token]

    def record(self) -> bytes:
        """Its part of the world's state."""
        motion = (*self.velocity, *self.angular_velocity, *self.acceleration)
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
        self.stance = (0.0, 0.0)  # wheelbase and track
        self.footing: Footing | None = None  # unknown after it has been put somewhere
        self.was_put = True  # just before the last step
        self.ground_impulse = 0.0  # Ns, of the body against the ground in the last step
        self._last_velocity = AT_REST

    @property
    def inverse_mass(self) -> float:
        return 1 / self.mass if self.has_physics and not self.parent else 0.0

    def move_to(self, transform: Transform) -> None:
        super().move_to(transform)
        self.footing = None

    def set_velocity(self, velocity: Vector) -> None:
        self.velocity = within_top_speed(velocity)

    @property
    def is_grounded(self) -> bool:
        return self.footing is not None and self.bottom - self.footing.z < WHEEL_DROOP

    def advance(self, dt: float, terrain: Terrain) -> None:
        self.ground_impulse = 0.0
        if not self.inverse_mass:
            self.velocity = self.acceleration = self._last_velocity = AT_REST
            self.yaw_rate = self.pitch_rate = self.roll_rate = 0.0
            super().advance(dt, terrain)
            return
        bottom, climb, self.was_put = self.bottom, self.velocity[2], self.footing is None
        self.footing = last = self.footing or terrain.footing(self.transform.pose, bottom, self.stance, None)
        x, y, yaw, along_x, along_y = self.glide(dt)
        where = self.transform._replace(x=x, y=y, yaw=yaw)
        self.footing = terrain.footing(where.pose, bottom, self.stance, last)
        self.place, ground = self.footing.place, self.footing.z
        if not self.was_put and bottom - last.z < 1e-6 and bottom - ground < LEDGE:
            rise = ground - bottom
            climb = min(max(rise / dt, -MAX_SPEED), MAX_SPEED)
        else:
            climb = max(climb - GRAVITY * dt * self.has_gravity, -MAX_SPEED)
            rise = max(climb * dt, ground - bottom)
            if rise != climb * dt:
                self.ground_impulse, climb = -climb * self.mass if climb < -HARD_LANDING else 0.0, 0.0
        self.transform = where._replace(z=where.z + rise)
        last_x, last_y, last_climb = self._last_velocity
        self.acceleration = ((along_x - last_x) / dt, (along_y - last_y) / dt, (climb - last_climb) / dt)
        self.velocity = self._last_velocity = (along_x, along_y, climb)

    def glide(self, dt: float) -> tuple[float, float, float, float, float]:
        """Its x, y and yaw after `dt`, and its velocity along x and y."""
        raise NotImplementedError
