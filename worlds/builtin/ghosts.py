"""Road users that the object list reports and that are not there, as from a reflection or a manhole cover."""

import math

import numpy as np

from routes.geometry import Floats, Pose, wrap_angle
from sensors.road_users import BICYCLE, CAR, COLUMNS, HEIGHT, KIND, LENGTH, PEDESTRIAN, SIZES, SPEED, YAW, X, Y
from worlds.builtin.noise import stream
from worlds.sensor_settings import ObjectSettings

NEAREST, FARTHEST, WIDEST = 8.0, 80.0, 10.0  # m ahead, and to either side
TOP_SPEEDS = {CAR: 15.0, BICYCLE: 6.0, PEDESTRIAN: 2.0}  # m/s
STANDING_SHARE = 0.5


class Ghosts:
    """They come at random (a Poisson process), each for an exponential time, and move as a road user could."""

    def __init__(self, settings: ObjectSettings, seed: int) -> None:
        self._settings, self._rng = settings, stream(seed, "ghosts")
        self._next_at = self._wait()
        self._present: list[tuple[float, float, Pose, float, int]] = []  # from, until, first pose, speed and kind

    def join(self, t: float, objects: Floats, car: Pose) -> Floats:
        """The list with this step's ghosts, in no telling order."""
        while self._next_at <= t:
            self._next_at += self._wait()
            self._present.append(self._conjure(t, car))
        self._present = [ghost for ghost in self._present if ghost[1] >= t]
        for since, _, first, speed, kind in self._present:
            row, pose, settings = np.zeros(COLUMNS), first.moved(speed * (t - since)), self._settings
            row[[X, Y]] = car.to_local(pose.x, pose.y) + self._rng.normal(0, settings.position_noise, 2)
            row[YAW] = wrap_angle(pose.yaw - car.yaw + self._rng.normal(0, math.radians(settings.yaw_noise_deg)))
            row[KIND], row[SPEED] = kind, self._rng.normal(speed, settings.speed_noise)
            row[LENGTH : HEIGHT + 1] = SIZES[kind]
            if math.hypot(row[X], row[Y]) <= settings.range:
                objects = np.insert(objects, self._rng.integers(len(objects) + 1), row, axis=0)
        return objects

    def _wait(self) -> float:
        rate = self._settings.ghosts_per_minute
        return float(self._rng.exponential(60 / rate)) if rate else math.inf

    def _conjure(self, t: float, car: Pose) -> tuple[float, float, Pose, float, int]:
        rng = self._rng
        kind = int(rng.choice(list(TOP_SPEEDS)))
        x, y, yaw = car.moved(rng.uniform(NEAREST, FARTHEST), rng.uniform(-WIDEST, WIDEST))
        yaw += rng.uniform(0, math.tau) if kind == PEDESTRIAN else math.pi * int(rng.integers(2))
        speed = 0.0 if rng.random() < STANDING_SHARE else rng.uniform(0, TOP_SPEEDS[kind])
        return t, t + rng.exponential(self._settings.ghost_time), Pose(x, y, yaw), speed, kind
