"""The other road users in CARLA: actors without physics, put where the director says."""

import math
from typing import Any, NamedTuple

import carla

from routes.geometry import Floats, Pose
from sensors.road_users import BARRIER, BICYCLE, CAR, CONE, ID, KIND, MOTORCYCLE, PEDESTRIAN, TRUCK, YAW, X, Y, Z
from worlds.carla.frames import to_transform
from worlds.carla.stage import Stage

# A spawn that touches anything fails, and CARLA's models are not quite the size of ours. So they appear in the sky.
SKY = 200.0  # m above the road
SKY_SPACING = 6.0


class Model(NamedTuple):
    blueprint: str
    lift: float = 0.0  # of its origin above the ground
    turn: float = 0.0


MODELS = {
    CAR: Model("vehicle.mercedes.coupe_2020"),
    TRUCK: Model("vehicle.carlamotors.european_hgv"),
    MOTORCYCLE: Model("vehicle.yamaha.yzf"),
    BICYCLE: Model("vehicle.diamondback.century"),
    PEDESTRIAN: Model("walker.pedestrian.0001", lift=0.93),
    CONE: Model("static.prop.constructioncone"),
    BARRIER: Model("static.prop.streetbarrier", turn=math.pi / 2),
}


class Puppets:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._actors: dict[int, int] = {}  # CARLA's id by ours
        self._places: dict[int, list[float]] = {}
        self.road_user_of: dict[int, int] = {}  # ours by CARLA's, kept after they are gone

    def commands(self, road_users: Floats) -> list[Any]:
        """Spawns those that are new, and returns the batch that moves or destroys the rest."""
        places = {int(row[ID]): row[: YAW + 1] for row in road_users.tolist()}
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
                self._stage.blueprint(MODELS[int(place[KIND])].blueprint), _transform(place, SKY + SKY_SPACING * index)
            ).then(still)
            for index, place in enumerate(places)
        ]
        for place, actor in zip(places, self._stage.spawn_all(spawns), strict=True):
            self._actors[int(place[ID])], self.road_user_of[actor] = actor, int(place[ID])


def _transform(place: list[float], above: float = 0.0) -> Any:
    model = MODELS[int(place[KIND])]
    return to_transform(Pose(place[X], place[Y], place[YAW] + model.turn), place[Z] + model.lift + above)
