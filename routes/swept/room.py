"""A stretch of lane, and how much road lies to either side of it."""

import math
from typing import NamedTuple

import numpy as np

from routes.geometry import LEFT, RIGHT, Bools, Floats, Points, Pose
from routes.path import OFF_THE_MAP, Path
from routes.road_map import RoadMap
from routes.smoothing import Samples

STEP = 1.0  # m between samples
PROBES = np.arange(0.3, 5.0, 0.5)  # m beyond the lane's edge
PROJECTION_STEPS = 4


class Room(NamedTuple):
    """Samples of a lane's centre line, STEP apart."""

    points: Points
    heading: Floats
    curvature: Floats
    half_width: Floats
    shared: Bools  # in a junction, where others give way or are given way to
    left: Floats  # from the centre line to where the driving lanes end
    right: Floats

    def place(self, points: Points, near: Floats) -> tuple[Floats, Floats]:
        """The `s` and offset of each point, sought from `near`. Beyond its ends the line goes straight on."""
        s, last = near, (len(self.points) - 1) * STEP
        for _ in range(PROJECTION_STEPS):
            inside = np.clip(s, 0.0, last)
            local = (points - self.at(self.points, inside)) * np.exp(-1j * self.at(self.heading, inside))
            s = inside + local.real / np.clip(1 - self.at(self.curvature, inside) * local.imag, 0.7, 3.0)
        return s, local.imag

    @staticmethod
    def at(values: np.ndarray, s: Floats) -> np.ndarray:
        return np.interp(s, np.arange(len(values)) * STEP, values)


def room_along(road_map: RoadMap, samples: Samples) -> Room:
    shared = np.array([lane != OFF_THE_MAP and bool(road_map.lanes[lane].junction) for lane in samples.lane.tolist()])
    places = zip(samples.points.tolist(), samples.heading.tolist(), strict=True)
    poses = [Pose(point.real, point.imag, heading) for point, heading in places]
    half_width = samples.width / 2
    columns = list(zip(poses, samples.z.tolist(), half_width.tolist(), shared.tolist(), strict=True))
    left, right = (np.array([_road_edge(road_map, side, *each) for each in columns]) for side in (LEFT, RIGHT))
    return Room(samples.points, np.unwrap(samples.heading), samples.curvature, half_width, shared, left, right)


def sampled(path: Path, first: float, last: float) -> Samples:
    return Samples.of(path, first + STEP * np.arange(math.floor((last - first) / STEP) + 1))


def _road_edge(road_map: RoadMap, side: int, pose: Pose, z: float, half_width: float, in_junction: bool) -> float:
    """Bays and shoulders do not count, since something may be parked there."""
    edge = half_width
    for beyond in PROBES.tolist():
        x, y, _ = pose.moved(0.0, side * (half_width + beyond))
        if road_map.locate(x, y, z=z, max_distance=0.0):
            edge = half_width + beyond
        # A junction is paved all over, though a map gives only the ways through it.
        elif not in_junction or road_map.locate(x, y, z=z, drivable_only=False, max_distance=0.0):
            break
    return edge
