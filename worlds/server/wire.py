"""Values as they travel: in CARLA's left-handed frame, in degrees, and not yet trusted."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from routes.geometry import Pose
from worlds.server.rpc import Refusal

LARGEST_NUMBER = 1e7
CENTIMETRES = 100  # in a metre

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
        """Where something lies that is attached to this."""
        axes = self.axes
        x, y, z = (_dot(row, relative[:3]) for row in axes)
        place = (self.x + x, self.y + y, self.z + z)
        if not (self.pitch or self.roll):
            return Transform(*place, relative.pitch, (self.yaw + relative.yaw + 180) % 360 - 180, relative.roll)
        if not any(relative[3:]):
            return Transform(*place, *self[3:])
        ahead, right, _ = ([_dot(row, column) for row in axes] for column in zip(*relative.axes, strict=True))
        pitch, yaw = math.atan2(ahead[2], math.hypot(*ahead[:2])), math.atan2(ahead[1], ahead[0])
        # From the right-hand axis, which still tells the roll when it points straight down.
        level_ahead, level_right = turned(right[0], right[1], -math.degrees(yaw))
        roll = math.atan2(level_ahead * math.sin(pitch) - right[2] * math.cos(pitch), level_right)
        return Transform(*place, math.degrees(pitch), math.degrees(yaw), math.degrees(roll))

    @property
    def axes(self) -> tuple[Vector, Vector, Vector]:
        """The rows of a matrix whose columns point ahead, right and up. Pitch lifts the nose, roll lowers the right."""
        pitch, yaw, roll = map(math.radians, self[3:])
        cp, cy, cr, sp, sy, sr = (f(angle) for f in (math.cos, math.sin) for angle in (pitch, yaw, roll))
        return (
            (cp * cy, cy * sp * sr - sy * cr, -cy * sp * cr - sy * sr),
            (cp * sy, sy * sp * sr + cy * cr, -sy * sp * cr + cy * sr),
            (sp, -cp * sr, cp * cr),
        )

    def along_own_axes(self, *directions: Sequence[float]) -> list[float]:
        """The three parts of each of these directions in the world."""
        columns = list(zip(*self.axes, strict=True))
        return [_dot(column, direction) for direction in directions for column in columns]


class Box(NamedTuple):
    centre: Vector = (0.0, 0.0, 0.0)
    extent: Vector = (0.0, 0.0, 0.0)  # half the size

    def encode(self, actor_id: int) -> list[Any]:
        return [self.centre, self.extent, (0.0, 0.0, 0.0), actor_id]


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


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
