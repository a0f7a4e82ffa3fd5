"""Poses, angles and oriented boxes in the plane."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Points = NDArray[np.complex128]  # x + iy

LEFT = 1
RIGHT = -1
KMH = 1 / 3.6  # m/s in one km/h


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float

    def moved(self, forward: float, left: float = 0.0) -> "Pose":
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return Pose(self.x + forward * cos - left * sin, self.y + forward * sin + left * cos, self.yaw)

    def to_local(self, x: float, y: float) -> tuple[float, float]:
        """How far ahead of this pose a point lies, and how far to its left."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return (x - self.x) * cos + (y - self.y) * sin, (y - self.y) * cos - (x - self.x) * sin


def wrap_angle(angle: float) -> float:
    """The same direction, between -π and π."""
    return (angle + math.pi) % math.tau - math.pi


def arc_points(curvature: float, ds: Floats) -> Points:
    """Points on an arc that leaves the origin along x. The sinc form holds down to zero curvature."""
    half_turn = curvature * ds / 2
    return ds * np.sinc(half_turn / math.pi) * np.exp(1j * half_turn)


def arc_lengths(points: Points) -> Floats:
    """The distance along a polyline to each of its points."""
    return np.concatenate(([0.0], np.cumsum(np.abs(points[1:] - points[:-1]))))


def box_corners(pose: Pose, length: float, width: float) -> Floats:
    """Front left, rear left, rear right and front right, a row each."""
    signs = ((1, 1), (-1, 1), (-1, -1), (1, -1))
    return np.array([pose.moved(ahead * length / 2, left * width / 2)[:2] for ahead, left in signs])


Box = tuple[float, float, float, float, float]  # x, y, yaw, length, width


@njit(cache=True)
def box_separation(first: Box, second: Box) -> float:
    """The widest gap along either box's axes (separating axis theorem); zero or less where they touch."""
    dx, dy = second[0] - first[0], second[1] - first[1]
    along, across = abs(math.cos(second[2] - first[2])), abs(math.sin(second[2] - first[2]))
    gap = -math.inf
    for own, other in ((first, second), (second, first)):
        cos, sin = math.cos(own[2]), math.sin(own[2])
        gap = max(gap, abs(dx * cos + dy * sin) - (own[3] + other[3] * along + other[4] * across) / 2)
        gap = max(gap, abs(dy * cos - dx * sin) - (own[4] + other[3] * across + other[4] * along) / 2)
    return gap
