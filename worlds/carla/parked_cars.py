"""The parked cars of a stock town. They are scenery: solid and seen by the lidar, but no actors."""

import math
from collections.abc import Iterator
from typing import Any

import carla
import numpy as np

from routes.geometry import Floats, Pose, wrap_angle
from routes.road_map import RoadMap
from sensors.road_users import BICYCLE, CAR, COLUMNS, ID, LENGTH, MOTORCYCLE, TRUCK, WIDTH, YAW, X, Y, Z
from worlds.carla import frames
from worlds.carla.stage import Stage
from worlds.world import FIRST_SCENERY_ID

ROADSIDE = 3.0  # m from a lane; what stands further off is plain scenery
SHORTEST = 1.2  # m; a smaller box is a wheel or a door
SAME_FLOOR = 2.0  # m

PARKED_TYPES = ("static.car", "static.vehicle", "static.truck", "static.bus", "static.motorcycle", "static.bicycle")
_KINDS = {"Car": CAR, "Vehicles": CAR, "Truck": TRUCK, "Bus": TRUCK, "Motorcycle": MOTORCYCLE, "Bicycle": BICYCLE}


def parked_cars(stage: Stage, road_map: RoadMap) -> Floats:
    """`road_users` rows. Call it before spawning, for the server lists every vehicle, and a box for each mesh."""
    actors = [frames.from_transform(actor.get_transform()) for actor in stage.strangers()]
    cars: list[Floats] = []
    for row in sorted(level_boxes(stage.world), key=lambda row: (-row[LENGTH] * row[WIDTH], row[X], row[Y])):
        is_part = row[LENGTH] < SHORTEST or any(_covers(car, *row[X : Z + 1]) for car in cars)
        is_actor = any(_covers(row, pose.x, pose.y, z) for pose, z in actors)
        if not (is_part or is_actor) and road_map.locate(row[X], row[Y], None, row[Z], False, ROADSIDE):
            cars.append(row)
    rows = np.array(cars).reshape(-1, COLUMNS)
    rows[:, ID] = FIRST_SCENERY_ID + np.arange(len(rows))
    return rows


def level_boxes(world: Any) -> Iterator[Floats]:
    for label, kind in _KINDS.items():
        for box in world.get_level_bbs(getattr(carla.CityObjectLabel, label)) if _is_known(label) else ():
            (x, y, yaw), z = frames.from_transform(carla.Transform(box.location, box.rotation))
            length, width, height = (2 * abs(half) for half in (box.extent.x, box.extent.y, box.extent.z))
            if width > length:  # a mesh may be modelled sideways
                length, width, yaw = width, length, wrap_angle(yaw + math.pi / 2)
            yield np.array((0, kind, x, y, z - height / 2, yaw, 0.0, length, width, height))


def _is_known(label: str) -> bool:
    """The labels changed with 0.9.14."""
    return hasattr(carla.CityObjectLabel, label)


def _covers(row: Floats, x: float, y: float, z: float) -> bool:
    ahead, left = Pose(row[X], row[Y], row[YAW]).to_local(x, y)
    return bool(abs(ahead) <= row[LENGTH] / 2 and abs(left) <= row[WIDTH] / 2 and abs(z - row[Z]) < SAME_FLOOR)
