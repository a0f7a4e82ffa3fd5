"""Road users that no driver steers: what stands, and who walks or rides where a script says."""

from collections.abc import Iterator

import numpy as np

from routes.geometry import Floats, Pose, wrap_angle
from sensors.road_users import COLUMNS, ID, SIZES, SPEED, YAW, Size, X, Y, Z


class Props:
    def __init__(self, ids: Iterator[int]) -> None:
        self._ids = ids
        self._rows = np.empty((16, COLUMNS))
        self._slots: dict[int, int] = {}
        self.rows: Floats = self._rows[:0]  # changed in place

    def add(self, kind: int, pose: Pose, z: float, speed: float = 0.0, size: Size | None = None) -> int:
        prop, slot = next(self._ids), len(self._slots)
        if slot == len(self._rows):
            self._rows = np.concatenate((self._rows, self._rows))
        self._rows[slot] = (prop, kind, pose.x, pose.y, z, wrap_angle(pose.yaw), speed, *(size or SIZES[kind]))
        self._slots[prop] = slot
        self.rows = self._rows[: slot + 1]
        return prop

    def row(self, prop: int) -> Floats:
        return np.array(self._rows[self._slots[prop]])

    def move(self, prop: int, pose: Pose, speed: float, z: float | None = None) -> None:
        row = self._rows[self._slots[prop]]
        row[X], row[Y], row[YAW], row[SPEED] = pose.x, pose.y, wrap_angle(pose.yaw), speed
        if z is not None:
            row[Z] = z

    def remove(self, prop: int) -> None:
        slot = self._slots.pop(prop)
        last = len(self._slots)
        if slot != last:
            self._rows[slot] = self._rows[last]
            self._slots[int(self._rows[slot, ID])] = slot
        self.rows = self._rows[:last]
