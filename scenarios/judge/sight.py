"""Whether the car and another road user could see each other."""

import math

from controllers.vehicle import Vehicle
from routes.geometry import Floats
from routes.road_map import RoadMap
from routes.wall_queries import in_sight
from scenarios.judge.bodies import box_of, corner, gap_between
from scenarios.judge.moment import SAME_LEVEL, Moment
from sensors.road_users import HEIGHT, ID, Z

EYE_HEIGHT = 1.2  # m


def can_see(road_map: RoadMap, moment: Moment, user: Floats, vehicle: Vehicle, past_others: bool = True) -> bool:
    """From the car's front half to any corner of the other. Unless `past_others`, road users hide each other too."""
    truth, box, visibility = moment.truth, box_of(user), moment.visibility
    eye_x, eye_y, _ = truth.pose.moved(vehicle.length / 4)
    for number in range(4):
        x, y = corner(box, number)
        distance = math.hypot(x - eye_x, y - eye_y)
        heights = truth.z + EYE_HEIGHT, user[Z] + user[HEIGHT]
        if distance > visibility or not in_sight(road_map.walls, eye_x, eye_y, heights[0], x, y, heights[1]):
            continue
        ray = (eye_x + x) / 2, (eye_y + y) / 2, math.atan2(y - eye_y, x - eye_x), distance, 0.0
        if past_others or not any(
            other[ID] != user[ID]
            and other[HEIGHT] >= max(EYE_HEIGHT, user[HEIGHT] - EYE_HEIGHT / 2)
            and abs(other[Z] - truth.z) < SAME_LEVEL
            and gap_between(ray, box_of(other)) < 0
            for other in truth.road_users
        ):
            return True
    return False
