"""Where the car's body lies on the road."""

import math
from typing import NamedTuple

from controllers.vehicle import Vehicle
from routes.geometry import LEFT, RIGHT, Pose, wrap_angle
from routes.lanes import Lane, LanePosition
from routes.road_map import RoadMap
from worlds.world import Truth

FAR_FROM_THE_ROAD = 30.0  # m
NEAR_A_LINE = 0.15  # m, from where each corner is measured by itself
BESIDE_THE_WAY = 10.0  # m
ASKEW_COST = 4.0  # m per radian
TAPER_MARGIN = 0.3  # m; a lane that is not this much wider than the car is opening or closing, and has no line to keep


class Placement(NamedTuple):
    """Relative to the nearest driving lane. Left and right are the car's own, also when it faces the traffic."""

    lane: Lane
    station: float
    offset: float  # of the body's centre, left positive
    heading: float  # of the car, from the lane's direction or its opposite
    oncoming: bool  # the lane runs the other way
    half_width: float
    marked: bool  # it has lines here: not in a junction, nor tapering
    over_left: float  # how far the body reaches beyond the left edge; negative while it is inside
    over_right: float
    unavoidable: float  # how far this car must overhang in this bend, however it is steered

    def over(self, side: int) -> float:
        return self.over_left if side == LEFT else self.over_right

    @property
    def nearer_edge(self) -> int:
        return LEFT if self.over_left > self.over_right else RIGHT


def place(road_map: RoadMap, vehicle: Vehicle, truth: Truth, last: Placement | None) -> Placement | None:
    """None far from any road."""
    pose = truth.pose
    found = (
        (_most_alike(road_map, vehicle, pose) if road_map.site else last and _still_in(last, pose))
        or road_map.locate(pose.x, pose.y, z=truth.z)
        or road_map.locate(pose.x, pose.y, z=truth.z, max_distance=FAR_FROM_THE_ROAD)
    )
    if not found:
        return None
    lane = road_map.lanes[found.lane]
    path = lane.path
    sample = path.index(found.station)
    turned = pose.yaw - path.heading.item(sample)
    facing = 1 if math.cos(turned) >= 0 else -1
    heading, offset = math.asin(facing * math.sin(turned)), facing * found.offset
    half_width, bend = path.width.item(sample) / 2, abs(path.curvature.item(sample))
    marked = lane.junction is None and 2 * half_width >= vehicle.width + TAPER_MARGIN
    sweep = bend * (vehicle.length + vehicle.wheelbase) ** 2 / 8  # of the front corner, beyond the rear axle's track
    reach = vehicle.width / 2 + abs(heading) * vehicle.length / 2 + sweep - half_width
    over = (reach + offset, reach - offset)
    if marked and max(over) > -NEAR_A_LINE:
        left, right = _corner_overhangs(road_map, lane, found.station, pose, vehicle)
        over = (left, right) if facing > 0 else (right, left)
    unavoidable = max((vehicle.width + sweep) / 2 - half_width, 0.0)
    return Placement(lane, found.station, offset, heading, facing < 0, half_width, marked, *over, unavoidable)


def body_points(pose: Pose, length: float, width: float) -> list[Pose]:
    """The corners, and the middle of each side, which is what cuts the inside of a bend."""
    return [pose.moved(ahead * length / 2, left * width / 2) for ahead in (1, 0, -1) for left in (1, -1)]


def _still_in(last: Placement, pose: Pose) -> LanePosition | None:
    """Where lanes overlap, the car keeps the one that it was in. That is also quicker than a search of the map."""
    station, offset = last.lane.path.project(pose.x, pose.y, last.station)
    inside = 0 <= station <= last.lane.path.length and abs(offset) < last.half_width / 2
    return LanePosition(last.lane.index, station, offset) if inside else None


def _most_alike(road_map: RoadMap, vehicle: Vehicle, pose: Pose) -> LanePosition | None:
    """The lanes over a picture fork, cross and come back the way that they went, with no junction to say so."""

    def unlikeness(found: LanePosition) -> float:
        path = road_map.lanes[found.lane].path
        there = path.pose_at(found.station)
        outwards = path.curvature.item(path.index(found.station)) * vehicle.wheelbase / 2  # a body points so in a bend
        return math.dist(there[:2], pose[:2]) + ASKEW_COST * abs(wrap_angle(there.yaw - outwards - pose.yaw))

    return min(road_map.lanes_near(pose.x, pose.y, BESIDE_THE_WAY), key=unlikeness, default=None)


def _corner_overhangs(
    road_map: RoadMap, lane: Lane, station: float, pose: Pose, vehicle: Vehicle
) -> tuple[float, float]:
    left = right = -math.inf
    for point in body_points(pose, vehicle.length, vehicle.width):
        path = lane.path
        s, offset = path.project(point.x, point.y, station, vehicle.length)
        if not -0.5 <= s <= path.length + 0.5:
            links = lane.predecessors if s < 0 else lane.successors
            if len(links) != 1 or road_map.lanes[links[0]].junction is not None:
                continue
            path = road_map.lanes[links[0]].path
            s, offset = path.project(point.x, point.y, path.length if s < 0 else 0.0, vehicle.length)
        half_width = max(path.width.item(path.index(s)), vehicle.width + TAPER_MARGIN) / 2
        left, right = max(left, offset - half_width), max(right, -offset - half_width)
    return left, right
