"""Which boxes touch the car."""

from numba import njit

from routes.geometry import Floats, box_separation
from sensors.road_users import HEIGHT, ID, LENGTH, WIDTH, YAW, X, Y, Z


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
