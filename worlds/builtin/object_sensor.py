"""The object list: road users in view, with noise and missed detections."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats
from routes.wall_queries import in_sight
from routes.walls import Walls
from sensors.readings import ObjectList
from sensors.road_users import COLUMNS, HEIGHT, ID, SPEED, YAW, X, Y, Z
from worlds.builtin.noise import stream
from worlds.builtin.rays import bearings, crossing, footprint
from worlds.builtin.surroundings import Surroundings
from worlds.sensor_settings import ObjectSettings

SIGHT_LINES = 1440
HIDING_HEIGHT = 1.2  # m; the sensor looks over anything lower
TALL = 2.5  # m; only something as tall hides a road user of this height

Place = tuple[float, float, float, float]  # the car's x, y, yaw and z on the map

_SPACING = math.tau / SIGHT_LINES
_ORDINARY, _TALL = range(2)


class ObjectSensor:
    """Occlusion is a depth buffer over the bearings, so its cost grows with the traffic and not with its square."""

    def __init__(self, settings: ObjectSettings, seed: int, walls: Walls | None = None) -> None:
        self._rng, self._walls = stream(seed, "objects"), walls
        yaw_noise = math.radians(settings.yaw_noise_deg)
        self._errors = (settings.position_noise, settings.speed_noise, yaw_noise, settings.miss_rate)
        self._range = settings.range
        angles = _SPACING * np.arange(SIGHT_LINES)
        self._directions = np.array((np.cos(angles), np.sin(angles)))
        self._depths = np.empty((2, SIGHT_LINES))

    def read(self, t: float, around: Surroundings, place: Place = (0.0, 0.0, 0.0, 0.0)) -> ObjectList:
        count = len(around.boxes)
        objects = np.empty((count, COLUMNS))
        if not count:
            return ObjectList(t, objects)
        noise, chances = self._rng.standard_normal((count, 4)), self._rng.random(count)
        seen = _list_objects(
            objects, *around, self._range, self._directions, self._depths, self._errors, noise, chances,
            self._walls, place,
        )  # fmt: skip
        return ObjectList(t, objects[:seen])


@njit(cache=True)
def _list_objects(
    objects: Floats,
    boxes: Floats,
    rises: Floats,
    reach: float,
    directions: Floats,
    depths: Floats,
    errors: tuple[float, float, float, float],
    noise: Floats,
    chances: Floats,
    walls: Walls | None,
    place: Place,
) -> int:
    position_noise, speed_noise, yaw_noise, miss_rate = errors
    for line in range(SIGHT_LINES):
        depths[_ORDINARY, line] = depths[_TALL, line] = math.inf
    seen = 0
    for drawing in (True, False):  # first all that hides is drawn, then each road user is looked for
        for row in range(len(boxes)):
            height, distance = boxes[row, HEIGHT], math.hypot(boxes[row, X], boxes[row, Y])
            on_another_level = boxes[row, Z] != 0
            if on_another_level or distance > reach or (drawing and height < HIDING_HEIGHT):
                continue
            box = footprint(boxes, row, 0.0, 0.0)
            least, most = bearings(box)
            first, last = math.ceil(least / _SPACING), math.floor(most / _SPACING)
            layer = _TALL if height >= TALL else _ORDINARY
            in_view = first > last and distance <= depths[layer, first % SIGHT_LINES]  # thinner than a line's spacing
            top = rises[row] + height
            in_view = in_view and not drawing and _past_walls(walls, place, boxes[row, X], boxes[row, Y], top)
            for unwrapped in range(first, last + 1):
                line = unwrapped % SIGHT_LINES
                depth = crossing(box, directions[0, line], directions[1, line])[0]
                if drawing:
                    depths[_ORDINARY, line] = min(depths[_ORDINARY, line], depth)
                    depths[layer, line] = min(depths[layer, line], depth)
                elif depth <= depths[layer, line] and _past_walls(
                    walls, place, depth * directions[0, line], depth * directions[1, line], top
                ):
                    in_view = True
                    break
            if not drawing and in_view and chances[row] >= miss_rate:
                for column in range(COLUMNS):
                    objects[seen, column] = boxes[row, column]
                objects[seen, ID], objects[seen, Z] = 0.0, rises[row]
                objects[seen, X] += position_noise * noise[row, 0]
                objects[seen, Y] += position_noise * noise[row, 1]
                objects[seen, SPEED] += speed_noise * noise[row, 2]
                objects[seen, YAW] += yaw_noise * noise[row, 3]
                seen += 1
    return seen


@njit(cache=True)
def _past_walls(walls: Walls | None, place: Place, ahead: float, left: float, up: float) -> bool:
    """Whether no building hides this point of the car's frame."""
    if walls is None:
        return True
    x, y, yaw, z = place
    cos, sin = math.cos(yaw), math.sin(yaw)
    return in_sight(walls, x, y, z + HIDING_HEIGHT, x + ahead * cos - left * sin, y + ahead * sin + left * cos, z + up)
