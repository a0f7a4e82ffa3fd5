"""Places on the road to put a car."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats, Pose
from routes.path import Path
from routes.road_map import RoadMap

LEVEL = 0.002  # rise per metre
STRAIGHT = 0.003  # 1/m
NARROW = 2.7  # m
ROOM = 12.0  # m of lane before and behind a car that is tried on the spot
ASIDE = 2.2  # m from its centre line to the centre of anything else
SLOPE_BASE = 2.0  # m each way


class Site(NamedTuple):
    pose: Pose
    z: float
    slope: float  # rise per metre ahead

    def moved(self, ahead: float) -> "Site":
        return Site(self.pose.moved(ahead), self.z + self.slope * ahead, self.slope)


def site_at(road_map: RoadMap, pose: Pose, z: float) -> Site:
    place = road_map.locate(pose.x, pose.y, pose.yaw, z, drivable_only=False)
    if place is None:
        return Site(pose, z, 0.0)
    path = road_map.lanes[place.lane].path
    return Site(pose, z, _slope(path, place.station) * math.cos(path.pose_at(place.station).yaw - pose.yaw))


def proving_site(road_map: RoadMap, near: Site, obstacles: Floats) -> Site:
    """`near` if it is level and free of these points; else the nearest such place, or the most level free one.

    A slope can be allowed for only roughly, as an engine's inertia hides part of its pull.
    """
    if abs(near.slope) <= LEVEL and _is_free(near, obstacles):
        return near
    return free_road(road_map, near.pose, obstacles) or near


def free_road(road_map: RoadMap, near: Pose, obstacles: Floats) -> Site | None:
    """In a straight lane outside junctions: the nearest level place, or else the most level."""
    sites = sorted(
        _straights(road_map), key=lambda site: (max(abs(site.slope), LEVEL), math.dist(site.pose[:2], near[:2]))
    )
    return next((site for site in sites if _is_free(site, obstacles)), None)


def longest_lane(road_map: RoadMap) -> Site:
    """Its middle."""
    path = max((lane.path for lane in road_map.lanes if lane.drivable), key=lambda path: path.length)
    return _site_on(path, path.length / 2)


def _straights(road_map: RoadMap) -> Iterator[Site]:
    for path in (lane.path for lane in road_map.lanes if lane.drivable and lane.junction is None):
        for s in np.arange(ROOM, path.length - ROOM, ROOM).tolist():
            stretch = slice(path.index(s - ROOM), path.index(s + ROOM))
            if abs(path.curvature[stretch]).max() < STRAIGHT and path.width[stretch].min() > NARROW:
                yield _site_on(path, s)


def _site_on(path: Path, s: float) -> Site:
    return Site(path.pose_at(s), path.z.item(path.index(s)), _slope(path, s))


def _slope(path: Path, s: float) -> float:
    behind, ahead = path.index(s - SLOPE_BASE), path.index(s + SLOPE_BASE)
    return float((path.z[ahead] - path.z[behind]) / max(path.s[ahead] - path.s[behind], 1e-9))


def _is_free(site: Site, obstacles: Floats) -> bool:
    around = (site.pose.to_local(x, y) for x, y in obstacles.tolist())
    return not any(abs(ahead) < ROOM and abs(left) < ASIDE for ahead, left in around)
