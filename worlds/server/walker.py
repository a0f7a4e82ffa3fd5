"""A pedestrian, who goes where the last control points."""

import math
import struct
from typing import Any

from worlds.server.actor import MAX_SPEED, Mover
from worlds.server.blueprints import Description
from worlds.server.wire import Transform, Vector, clamped, vector

_DETAILS = struct.Struct("<4f?")


class Walker(Mover):
    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self.box = self.box._replace(centre=(0.0, 0.0, 0.0))  # a walker's origin is at mid-height
        self._direction: Vector = (1.0, 0.0, 0.0)
        self._speed, self._jump = 0.0, False

    def apply_control(self, control: Any) -> None:
        direction, speed, jump = control
        self._direction, self._speed, self._jump = vector(direction), clamped(speed, -MAX_SPEED, MAX_SPEED), bool(jump)

    def glide(self, dt: float) -> tuple[float, float, float, float, float]:
        x, y, _, _, yaw, _ = self.transform
        share = self._speed / max(math.hypot(*self._direction[:2]), 1.0)
        along_x, along_y = self._direction[0] * share, self._direction[1] * share
        if along_x or along_y:
            yaw = math.degrees(math.atan2(along_y, along_x))
        return x + along_x * dt, y + along_y * dt, yaw, along_x, along_y

    def details(self) -> bytes:
        return _DETAILS.pack(*self._direction, self._speed, self._jump)
