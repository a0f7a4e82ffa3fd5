"""Values as they travel: in CARLA's left-handed frame, in degrees, and not yet trusted."""

import math
from typing import Any, NamedTuple

from routes.geometry import Pose
from worlds.server.rpc import Refusal

LARGEST_NUMBER = 1e7

Vector = tuple[float, float, float]


class Transform(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    pitch: float = 0.0
    yaw: float = 0.0
    roll: float = 0.0

    @classmethod
    def of(cls, pose: Pose, z: float) -> "Transform":
        return cls(pose.x, -pose.y, z, 0.0, -math.degrees(pose.yaw), 0.0)

    @classmethod
    def read(cls, value: Any) -> "Transform":
        location, rotation = value
        return cls(*vector(location), *vector(rotation))

    @property
    def pose(self) -> Pose:
        """In the map's frame."""
        return Pose(self.x, -self.y, -math.radians(self.yaw))

    def encode(self) -> list[Any]:
        return [self[:3], self[3:]]

    def carrying(self, relative: "Transform") -> "Transform":
        """Where something lies that is attached to this. What carries others is taken to be upright."""
        x, y = turned(relative.x, relative.y, self.yaw)
        yaw = (self.yaw + relative.yaw + 180) % 360 - 180
        return Transform(self.x + x, self.y + y, self.z + relative.z, relative.pitch, yaw, relative.roll)


class Box(NamedTuple):
    centre: Vector = (0.0, 0.0, 0.0)
    extent: Vector = (0.0, 0.0, 0.0)  # half the size

    def encode(self, actor_id: int) -> list[Any]:
        return [self.centre, self.extent, (0.0, 0.0, 0.0), actor_id]


def turned(x: float, y: float, degrees: float) -> tuple[float, float]:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


def number(value: Any, least: float = -LARGEST_NUMBER, most: float = LARGEST_NUMBER) -> float:
    if not least <= value <= most:
        raise Refusal(f"{value} is not a number from {least:g} to {most:g}")
    return float(value)


def clamped(value: Any, least: float, most: float) -> float:
    return min(max(number(value), least), most)


def vector(value: Any) -> Vector:
    x, y, z = value
    return number(x), number(y), number(z)
