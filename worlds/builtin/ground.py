"""Where on the map something stands."""

import math

from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.road_map import RoadMap

ALIGNED = math.cos(math.radians(20))
STEEPEST = 0.5  # rise per metre; more is a step in the map


def footing(road_map: RoadMap, x: float, y: float, last_z: float) -> tuple[LanePosition | None, float]:
    """The nearest lane of any type on the level of `last_z`, and the height there. Off the map the height stays."""
    # The search is much quicker with no distance, and mostly enough.
    place = road_map.locate(x, y, None, last_z, False, 0.0) or road_map.locate(x, y, z=last_z, drivable_only=False)
    if place is None:
        return None, last_z
    return place, height_at(road_map, place)


def ground_below(road_map: RoadMap, x: float, y: float, z: float) -> float:
    """For something that has just been put there, at any height."""
    place = road_map.locate(x, y, z=z, drivable_only=False) or road_map.locate(x, y, drivable_only=False)
    return height_at(road_map, place) if place else min(z, 0.0)


def height_at(road_map: RoadMap, place: LanePosition) -> float:
    path = road_map.lanes[place.lane].path
    samples = min(max(place.station, 0.0), path.length) / path.spacing
    before = min(int(samples), len(path.z) - 2)
    z = path.z.item(before)
    return z + (samples - before) * (path.z.item(before + 1) - z)


class Slope:
    """The slope under one car.

    It is taken within one lane, so a step in height between two lanes makes no spike, and it is smoothed over the
    distance driven, as by a car that stands on two axles.
    """

    def __init__(self, road_map: RoadMap, wheelbase: float) -> None:
        self._road_map, self._reach = road_map, wheelbase / 2
        heights = road_map.table.z
        self._is_level = not len(heights) or heights.min() == heights.max()
        self._last: Pose | None = None
        self._climb = 0.0

    def forget(self) -> None:
        """For a car that has been put somewhere else."""
        self._last = None

    def under(self, pose: Pose, z: float, place: LanePosition | None) -> float:
        """Its sine along the car, uphill positive. Off the map the ground is level."""
        if self._is_level:
            return 0.0
        climb = math.sin(math.atan(self._grade(pose, z, place))) if place else 0.0
        driven = math.hypot(pose.x - self._last.x, pose.y - self._last.y) if self._last else math.inf
        self._last = pose
        self._climb = climb + (self._climb - climb) * math.exp(-driven / self._reach)
        return self._climb

    def _grade(self, pose: Pose, z: float, place: LanePosition) -> float:
        lanes = self._road_map.lanes
        if lanes[place.lane].junction is not None and abs(self._alignment(pose, place)) < ALIGNED:
            # The nearest lane crosses the car's way, and says nothing of the slope along it.
            place = self._road_map.locate(pose.x, pose.y, pose.yaw, z, False, 1.0) or place
        path = lanes[place.lane].path
        first, last = path.index(place.station - self._reach), path.index(place.station + self._reach)
        grade = (path.z.item(last) - path.z.item(first)) / (max(last - first, 1) * path.spacing)
        return min(max(grade, -STEEPEST), STEEPEST) * self._alignment(pose, place)

    def _alignment(self, pose: Pose, place: LanePosition) -> float:
        path = self._road_map.lanes[place.lane].path
        return math.cos(pose.yaw - path.heading.item(path.index(place.station)))
