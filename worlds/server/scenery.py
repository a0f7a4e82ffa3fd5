"""What is solid in a level but is no actor: the ground, a stock town's parked cars, a generated world's walls."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from routes.geometry import Floats
from sensors.road_users import CAR, COLUMNS, ID, SIZES
from worlds.server.actor import TAGS, Actor
from worlds.server.blueprints import Description
from worlds.server.generated.ground import GeneratedGround
from worlds.server.terrain import Terrain
from worlds.server.wire import Transform

PARKED_VEHICLES = 1 << 4  # the map layer
UNLABELLED, ROAD, ANY_TAG = 0, 1, 255


def _stand_in(name: str, tag: int) -> Actor:
    """What a collision event calls scenery."""
    actor = Actor(0, Description.fixed(f"static.{name}"), Transform())
    actor.tag = tag
    return actor


class Scenery:
    """`rows` are the solid boxes, with negative ids. Only a town whose name ends in _Opt `has_layers`."""

    def __init__(self, terrain: Terrain, parked: Sequence[Transform] = (), has_layers: bool = False) -> None:
        self.has_layers, self._layer_is_loaded = has_layers, True
        self._disabled: set[int] = set()
        if isinstance(terrain, GeneratedGround):
            self.ground = self.obstacle = _stand_in("unknown", UNLABELLED)  # CARLA labels no procedural mesh
            self._all = terrain.mesh.walls.copy()
        else:
            self.ground, self.obstacle = _stand_in("road", ROAD), _stand_in("car", TAGS[CAR])
            poses = [where.pose for where in parked]
            rows = [(0, CAR, x, y, terrain.level_below(x, y, 0.0), yaw, 0, *SIZES[CAR]) for x, y, yaw in poses]
            self._all = np.array(rows, float).reshape(-1, COLUMNS)
        self._all[:, ID] = -1 - np.arange(len(self._all))
        self.rows: Floats = self._all

    def set_layers(self, layers: int, is_loaded: bool) -> None:
        if self.has_layers and layers & PARKED_VEHICLES:
            self._layer_is_loaded = is_loaded
            self.enable((), True)

    def enable(self, ids: Iterable[int], is_enabled: bool) -> None:
        self._disabled = self._disabled - set(ids) if is_enabled else self._disabled | set(ids)
        self.rows = self._all[~np.isin(-self._all[:, ID], list(self._disabled)) & self._layer_is_loaded]

    def listed(self, tag: int) -> list[list[float]]:
        """The rows of the parked cars, disabled or not, if they have that tag."""
        is_asked_for = self.obstacle.tag != UNLABELLED and tag in (self.obstacle.tag, ANY_TAG)
        return self._all.tolist() if is_asked_for and self._layer_is_loaded else []

    def environment_objects(self, tag: int) -> list[Any]:
        return [
            [_place(row).encode(), level_box(row), int(-row[ID]), f"SM_ParkedCar_{-row[ID]:.0f}", self.obstacle.tag]
            for row in self.listed(tag)
        ]


def level_box(row: Sequence[float]) -> list[Any]:
    """A `road_users` row as CARLA's box in the world."""
    where, (length, width, height) = _place(row), row[-3:]
    return [(where.x, where.y, where.z + height / 2), (length / 2, width / 2, height / 2), where[3:], 0]


def _place(row: Sequence[float]) -> Transform:
    _, _, x, y, z, yaw, *_ = row
    return Transform(x, -y, z, 0.0, -math.degrees(yaw), 0.0)
