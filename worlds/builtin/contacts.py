"""Which road users and buildings touch the car."""

from numba import njit

from routes.geometry import Floats, Pose, box_separation
from routes.road_map import RoadMap
from routes.wall_queries import touches_building
from sensors.road_users import HEIGHT, ID, LENGTH, WIDTH, YAW, X, Y, Z
from worlds.world import SCENERY


def contacts(
    road_map: RoadMap, pose: Pose, z: float, boxes: Floats, size: tuple[float, float, float]
) -> tuple[int, ...]:
    """As `Truth.contacts`, for a body of this length, width and height."""
    ids = touching(boxes, *size)
    if road_map.buildings and touches_building(road_map.walls, pose.x, pose.y, z, pose.yaw, size[0], size[1]):
        return (*ids, SCENERY)
    return ids


def touching(boxes: Floats, length: float, width: float, height: float) -> tuple[int, ...]:
    """The ids of those `Surroundings.boxes` that touch a body of this size."""
    ids: tuple[int, ...] = ()
    row = -1
    while (row := _next_touching(boxes, row + 1, length, width, height)) >= 0:
        ids += (int(boxes[row, ID]),)
    return ids


@njit(cache=True)
def _next_touching(boxes: Floats, first: int, length: float, width: float, height: float) -> int:
    for row in range(first, len(boxes)):
        box = (boxes[row, X], boxes[row, Y], boxes[row, YAW], boxes[row, LENGTH], boxes[row, WIDTH])
        near = box[0] ** 2 + box[1] ** 2 <= ((length + width + box[3] + box[4]) / 2) ** 2
        level = -boxes[row, HEIGHT] < boxes[row, Z] < height
        if near and level and box_separation((0.0, 0.0, 0.0, length, width), box) <= 0:
            return row
    return -1
