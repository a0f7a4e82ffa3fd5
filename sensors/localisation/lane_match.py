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


class LaneMatch(NamedTuple):
    seen: tuple[float, float, float]  # a point of the lane's centre in the car's frame: ahead, left, heading
    mapped: tuple[float, float, float, float]  # the nearest on the map: x, y, heading, curvature


def match_lane(road_map: RoadMap, pose: Pose, z: float, lines: LaneLines, ahead: float) -> LaneMatch | None:
    """Compares the two `ahead` metres in front of the car. The lane may be of any type, and run either way."""
    slope = math.tan(lines.heading)
    bend = lines.curvature * (1 + slope * slope) ** 1.5
    left = (lines.left + lines.right) / 2 + slope * ahead + bend * ahead * ahead / 2
    heading = math.atan(slope + bend * ahead)
    width = (lines.left - lines.right) * math.cos(heading)
    if width < NARROWEST_LANE:
        return None
    x, y, _ = pose.moved(ahead, left)
    nearest = road_map.locate(x, y, None, z, False, 0.5)
    if nearest is None:
        return None
    mapped = _centre(road_map, nearest, pose.yaw + heading, width) if abs(nearest.offset) < CLEAR_MATCH else None
    if mapped is None:
        places = sorted(road_map.lanes_at(x, y, z), key=lambda place: abs(place.offset))
        mapped = _centre(road_map, places[0], pose.yaw + heading, width) if places else None
    return None if mapped is None else LaneMatch((ahead, left, heading), mapped)


def _centre(
    road_map: RoadMap, place: LanePosition, heading: float, width: float
) -> tuple[float, float, float, float] | None:
    lane = road_map.lanes[place.lane]
    path, sample = lane.path, lane.path.index(place.station)
    if lane.junction is not None or abs(path.width.item(sample) - width) > WIDTH_TOLERANCE:
        return None
    lane_heading, curvature = path.heading.item(sample), path.curvature.item(sample)
    if math.cos(lane_heading - heading) < 0:
        lane_heading, curvature = lane_heading + math.pi, -curvature
    if abs(wrap_angle(lane_heading - heading)) > HEADING_TOLERANCE:
        return None
    return path.x.item(sample), path.y.item(sample), lane_heading, curvature
