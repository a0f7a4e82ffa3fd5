"""Finds, on the map, the lane whose lines the car sees."""

import math
from typing import NamedTuple

from routes.geometry import Pose, wrap_angle
from routes.lanes import LanePosition
from routes.road_map import RoadMap
from sensors.readings import LaneLines

NARROWEST_LANE = 1.5  # m; anything narrower is too easily taken for its neighbour
WIDTH_TOLERANCE = 0.35  # m
HEADING_TOLERANCE = 0.3  # rad
CLEAR_MATCH = 0.12  # m; farther from a lane's centre, look for another that overlaps it
LONGEST_STEP = 4.0  # m
ASKEW_COST = 8.0  # m per radian


class LaneMatch(NamedTuple):
    seen: tuple[float, float, float]  # a point of the lane's centre in the car's frame: ahead, left, heading
    mapped: tuple[float, float, float, float]  # the nearest on the map: x, y, heading, curvature


class LaneMatcher:
    """Compares the two `ahead` metres in front of the car. The lane may be of any type, and run either way."""

    def __init__(self, road_map: RoadMap, ahead: float) -> None:
        self._road_map, self._ahead = road_map, ahead
        self._last: LanePosition | None = None

    def match(self, pose: Pose, z: float, lines: LaneLines) -> LaneMatch | None:
        slope, ahead = math.tan(lines.heading), self._ahead
        bend = lines.curvature * (1 + slope * slope) ** 1.5
        left = (lines.left + lines.right) / 2 + slope * ahead + bend * ahead * ahead / 2
        heading = math.atan(slope + bend * ahead)
        width = (lines.left - lines.right) * math.cos(heading)
        if width < NARROWEST_LANE:
            return None
        x, y, _ = pose.moved(ahead, left)
        if self._road_map.site:
            place = self._most_alike(x, y, pose.yaw + heading, width)
        else:
            place = self._along_last_lane(x, y) or min(
                self._road_map.lanes_at(x, y, z), key=lambda place: abs(place.offset), default=None
            )
        mapped = self._centre(place, pose.yaw + heading, width) if place else None
        self._last = place if mapped else None
        return None if mapped is None else LaneMatch((ahead, left, heading), mapped)

    def _most_alike(self, x: float, y: float, heading: float, width: float) -> LanePosition | None:
        """The lanes over a picture fork, merge and cross anywhere, so the nearest may not be the one that is seen."""

        def unlikeness(place: LanePosition) -> float:
            path = self._road_map.lanes[place.lane].path
            askew = abs(math.sin(path.pose_at(place.station).yaw - heading))
            return abs(place.offset) + ASKEW_COST * askew + abs(path.width.item(path.index(place.station)) - width)

        return min(self._road_map.lanes_at(x, y), key=unlikeness, default=None)

    def _along_last_lane(self, x: float, y: float) -> LanePosition | None:
        """Nearly always it is still that lane, and the map need not be searched."""
        if self._last is None:
            return None
        path = self._road_map.lanes[self._last.lane].path
        station, offset = path.project(x, y, self._last.station, LONGEST_STEP)
        still_on_it = abs(offset) < CLEAR_MATCH and 0 <= station <= path.length
        near = abs(station - self._last.station) < LONGEST_STEP
        return LanePosition(self._last.lane, station, offset) if still_on_it and near else None

    def _centre(self, place: LanePosition, heading: float, width: float) -> tuple[float, float, float, float] | None:
        lane = self._road_map.lanes[place.lane]
        path, sample = lane.path, lane.path.index(place.station)
        if lane.junction is not None or abs(path.width.item(sample) - width) > WIDTH_TOLERANCE:
            return None
        lane_heading, curvature = path.heading.item(sample), path.curvature.item(sample)
        if math.cos(lane_heading - heading) < 0:
            lane_heading, curvature = lane_heading + math.pi, -curvature
        if abs(wrap_angle(lane_heading - heading)) > HEADING_TOLERANCE:
            return None
        return path.x.item(sample), path.y.item(sample), lane_heading, curvature
