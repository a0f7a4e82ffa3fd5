"""The other road users in CARLA: actors without physics, put where the director says."""

import math
from typing import Any, NamedTuple

import carla
import numpy as np

from routes.geometry import Floats, Ints, Pose
from sensors.road_users import (
    BARRIER,
    BICYCLE,
    CAR,
    CONE,
    HEIGHT,
    ID,
    KIND,
    KINDS,
    LENGTH,
    MOTORCYCLE,
    PEDESTRIAN,
    TRUCK,
    YAW,
    X,
    Y,
    Z,
)
from worlds.carla.frames import to_transform
from worlds.carla.stage import Stage

# A spawn that touches anything fails, and CARLA's models are not quite the size of ours. So they appear in the sky.
SKY = 200.0  # m above the road
SKY_SPACING = 6.0


class Model(NamedTuple):
    blueprint: str
    lift: float = 0.0  # of its origin above the ground
    turn: float = 0.0
    stand_in: str = ""  # for a release that lacks the blueprint

    def offered(self, stage: Stage) -> str:
        return self.stand_in if self.stand_in and not stage.offers(self.blueprint) else self.blueprint


MODELS = {
    CAR: Model("vehicle.mercedes.coupe_2020"),
    TRUCK: Model("vehicle.carlamotors.european_hgv", stand_in="vehicle.carlamotors.firetruck"),
    MOTORCYCLE: Model("vehicle.yamaha.yzf"),
    BICYCLE: Model("vehicle.diamondback.century"),
    PEDESTRIAN: Model("walker.pedestrian.0001", lift=0.93),
    CONE: Model("static.prop.constructioncone"),
    BARRIER: Model("static.prop.streetbarrier", turn=math.pi / 2),
}
VAN = len(KINDS)  # no kind of its own, but a tall car
VAN_FROM = 2.2  # m high
MODELS[VAN] = Model("vehicle.mercedes.sprinter", stand_in=MODELS[CAR].blueprint)


class Puppets:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._actors: dict[int, int] = {}  # CARLA's id by ours
        self._places: dict[int, list[float]] = {}
        self.road_user_of: dict[int, int] = {}  # ours by CARLA's, kept after they are gone
        self._sizes = np.zeros((len(MODELS), 3))  # of the models that may be larger than the scenario's boxes

    def as_shown(self, road_users: Floats) -> Floats:
        """Each as large as its model, where that is larger: CARLA's truck is 0.4 m wider than ours."""
        shown, sizes = road_users.copy(), np.s_[:, LENGTH : HEIGHT + 1]
        shown[sizes] = np.maximum(shown[sizes], self._sizes[_models_of(shown)])
        return shown

    def commands(self, road_users: Floats) -> list[Any]:
        """Spawns those that are new, and returns the batch that moves or destroys the rest."""
        rows = road_users[:, : YAW + 1].copy()
        rows[:, KIND] = _models_of(road_users)
        places = {int(row[ID]): row for row in rows.tolist()}
        if new := [place for id, place in places.items() if id not in self._actors]:
            self._spawn(new)
        batch = [self._stage.destruction(self._actors.pop(id)) for id in self._places if id not in places]
        for id, place in places.items():
            if place != self._places.get(id):
                batch.append(carla.command.ApplyTransform(self._actors[id], _transform(place)))
        self._places = places
        return batch

    def _spawn(self, places: list[list[float]]) -> None:
        still = carla.command.SetSimulatePhysics(carla.command.FutureActor, False)
        spawns = [
            carla.command.SpawnActor(
                self._stage.blueprint(MODELS[int(place[KIND])].offered(self._stage)),
                _transform(place, SKY + SKY_SPACING * index),
            ).then(still)
            for index, place in enumerate(places)
        ]
        for place, actor in zip(places, self._stage.spawn_all(spawns), strict=True):
            self._actors[int(place[ID])], self.road_user_of[actor] = actor, int(place[ID])
            if (kind := int(place[KIND])) in (CAR, VAN, TRUCK) and not self._sizes[kind].any():
                half = self._stage.world.get_actor(actor).bounding_box.extent
                self._sizes[kind] = np.round((2 * half.x, 2 * half.y, 2 * half.z), 3)


def _models_of(road_users: Floats) -> Ints:
    kinds = road_users[:, KIND].astype(np.int64)
    return np.where((kinds == CAR) & (road_users[:, HEIGHT] >= VAN_FROM), VAN, kinds)


def _transform(place: list[float], above: float = 0.0) -> Any:
    model = MODELS[int(place[KIND])]
    return to_transform(Pose(place[X], place[Y], place[YAW] + model.turn), place[Z] + model.lift + above)
