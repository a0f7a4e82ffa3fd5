"""The way that lies before the car, and the first road user on it."""

import math
from typing import NamedTuple

from controllers.vehicle import Vehicle
from routes.geometry import Floats
from routes.road_map import RoadMap
from scenarios.judge.crossings import SIDES
from scenarios.judge.moment import Moment
from scenarios.judge.placement import Placement
from scenarios.judge.ways import Way, Ways, first_on, straight_on
from sensors.road_users import KIND, PEDESTRIAN, SPEED

FOLLOWING_THE_LANE = math.radians(35)
SAME_DIRECTION = math.cos(math.radians(45))
STEADY = 0.02  # rad from the lane's direction, within which the car is not moving sideways


class Ahead(NamedTuple):
    user: Floats
    gap: float  # from the front bumper, along the way
    speed: float  # along the way
    leads: bool  # it is a vehicle that faces the same way


class Outlook(NamedTuple):
    way: Way
    station: float  # of the car's centre
    ahead: Ahead | None


def look_ahead(road_map: RoadMap, ways: Ways, vehicle: Vehicle, moment: Moment, at: Placement | None) -> Outlook:
    truth = moment.truth
    way, station, offset, heading = _way_followed(road_map, ways, moment, at)
    if not len(truth.road_users):
        return Outlook(way, station, None)
    drift = math.tan(heading - min(max(heading, -STEADY), STEADY))
    row, nearest, along = first_on(way.line, station, offset, drift, vehicle.width / 2, truth.road_users)
    if row < 0:
        return Outlook(way, station, None)
    user = truth.road_users[row]
    leads = along > SAME_DIRECTION and user.item(KIND) < PEDESTRIAN
    return Outlook(way, station, Ahead(user, nearest - station - vehicle.length / 2, user.item(SPEED) * along, leads))


def _way_followed(
    road_map: RoadMap, ways: Ways, moment: Moment, at: Placement | None
) -> tuple[Way, float, float, float]:
    """With the car's station, offset and heading on it."""
    truth, side = moment.truth, SIDES[moment.command.indicator]
    if at and at.lane.junction is None and not at.oncoming and abs(at.heading) < FOLLOWING_THE_LANE:
        return ways.through((at.lane.index,), side), at.station, at.offset, at.heading
    # In a junction many lanes overlap. Beside an opposing lane, the car's own still shows how the road goes.
    if found := road_map.locate(*truth.pose, z=truth.z):
        path = road_map.lanes[found.lane].path
        turned = truth.pose.yaw - path.heading.item(path.index(found.station))
        if math.cos(turned) > math.cos(FOLLOWING_THE_LANE):
            return ways.through((found.lane,), side), found.station, found.offset, math.asin(math.sin(turned))
    return straight_on(truth.pose, truth.z), 0.0, 0.0, 0.0
