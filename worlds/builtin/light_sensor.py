"""The colours of the lights, as a camera that looks ahead would read them."""

import math
from collections.abc import Mapping

import numpy as np
from numba import njit

from routes.geometry import Floats, Ints, Pose
from routes.road_map import RoadMap
from routes.wall_queries import in_sight
from routes.walls import Walls
from sensors import road_users as users
from sensors.readings import LightColour, SeenColour
from worlds.builtin.noise import stream
from worlds.builtin.rays import crossing, footprint
from worlds.sensor_settings import LightSettings

SEARCH_SPACING = 5.0  # m driven between two searches for the lights in range
EYE_HEIGHT, POLE_HEIGHT, OVERHEAD = 1.4, 2.5, 5.0  # m above the road
HOOD = math.radians(70)  # from farther aside than this a lamp is hidden by its hood

# The columns of a head. YAW is that of the traffic that it faces, and LIGHT counts the map's lights.
X, Y, Z, YAW, LIGHT = range(5)
_OUT_OF_VIEW, _HIDDEN, _READABLE = range(3)


def light_heads(road_map: RoadMap) -> tuple[list[str], Floats]:
    """The lights' ids and their heads. For each of its stop lines a light has one overhead and one on its pole."""
    numbers: dict[str, int] = {}
    heads = []
    for line in road_map.stop_lines:
        if line.kind == "light":
            path, pole = road_map.lanes[line.lane].path, road_map.signals[line.signal]
            x, y, yaw = path.pose_at(line.station)
            number = numbers.setdefault(line.signal, len(numbers))
            heads.append((x, y, path.z.item(path.index(line.station)) + OVERHEAD, yaw, number))
            heads.append((pole.x, pole.y, pole.z + POLE_HEIGHT, yaw, number))
    return list(numbers), np.array(heads, float).reshape(-1, LIGHT + 1)


class LightSensor:
    """Lists the lights in range and in the field of view. One that it cannot read is `unknown`."""

    def __init__(self, settings: LightSettings, road_map: RoadMap, seed: int) -> None:
        self._settings, self._walls, self._rng = settings, road_map.walls, stream(seed, "lights")
        self._ids, self._heads = light_heads(road_map)
        self._camera = (float(settings.range), math.radians(settings.fov_deg) / 2, settings.line_of_sight)
        self._searched_at = (math.inf, math.inf)
        self._near, self._near_ids = self._heads[:0], self._ids[:0]

    def read(self, pose: Pose, z: float, colours: Mapping[str, LightColour], boxes: Floats) -> Mapping[str, SeenColour]:
        """`boxes` are the road users in the car's frame."""
        if math.dist(pose[:2], self._searched_at) > SEARCH_SPACING:
            self._search(pose.x, pose.y)
        if not self._near_ids:
            return {}
        place = (float(pose.x), float(pose.y), float(pose.yaw), float(z))
        views = _views(self._near, len(self._near_ids), place, self._camera, self._walls, boxes).tolist()
        miss_rate = self._settings.miss_rate
        return {
            light: colours[light] if view == _READABLE and self._rng.random() >= miss_rate else "unknown"
            for light, view in zip(self._near_ids, views, strict=True)
            if view != _OUT_OF_VIEW and light in colours
        }

    def _search(self, x: float, y: float) -> None:
        heads, self._searched_at = self._heads, (x, y)
        self._near = heads[np.hypot(heads[:, X] - x, heads[:, Y] - y) <= self._settings.range + SEARCH_SPACING]
        numbers, self._near[:, LIGHT] = np.unique(self._near[:, LIGHT], return_inverse=True)
        self._near_ids = [self._ids[int(number)] for number in numbers]


@njit(cache=True)
def _views(
    heads: Floats,
    lights: int,
    place: tuple[float, float, float, float],
    camera: tuple[float, float, bool],
    walls: Walls,
    boxes: Floats,
) -> Ints:
    """The best view that the car has of any head of each light."""
    (x, y, yaw, z), (reach, half_fov, needs_sight) = place, camera
    views = np.zeros(lights, np.int64)
    for head in heads:
        light, dx, dy = int(head[LIGHT]), head[X] - x, head[Y] - y
        distance, direction = math.hypot(dx, dy), math.atan2(dy, dx)
        if views[light] == _READABLE or distance > reach or math.cos(direction - yaw) < math.cos(half_fov):
            continue
        readable = not needs_sight or (
            math.cos(direction - head[YAW]) > math.cos(HOOD)
            and _past_road_users(boxes, direction - yaw, distance, head[Z] - z)
            and in_sight(walls, x, y, z + EYE_HEIGHT, head[X], head[Y], head[Z])
        )
        views[light] = _READABLE if readable else _HIDDEN
    return views


@njit(cache=True)
def _past_road_users(boxes: Floats, bearing: float, distance: float, height: float) -> bool:
    for row in range(len(boxes)):
        if boxes[row, users.Z] == 0 and boxes[row, users.HEIGHT] > EYE_HEIGHT:
            enter, leave = crossing(footprint(boxes, row, 0.0, 0.0), math.cos(bearing), math.sin(bearing))
            in_the_way = enter < min(leave, distance)
            if in_the_way and EYE_HEIGHT + (height - EYE_HEIGHT) * enter / distance < boxes[row, users.HEIGHT]:
                return False
    return True
