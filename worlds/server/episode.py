"""One map with its actors."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from routes.geometry import Floats
from sensors.road_users import COLUMNS
from worlds.server.actor import Actor
from worlds.server.blueprints import Description
from worlds.server.camera import CameraSensor
from worlds.server.collisions import collide, next_overlap
from worlds.server.geolocation import GeoOrigin
from worlds.server.lidar import LidarSensor
from worlds.server.rpc import Refusal
from worlds.server.scenery import Scenery
from worlds.server.sensor import CollisionSensor, GnssSensor, ImuSensor, Moment, Sensor
from worlds.server.signals import Signals
from worlds.server.streams import Streams
from worlds.server.terrain import Terrain
from worlds.server.vehicle import Vehicle
from worlds.server.walker import Walker
from worlds.server.wire import Transform

MAX_ACTORS = 5000
MAX_SENSORS = 200
SPAWN_POINT_SPACING = 40.0  # m along a lane
SPAWN_POINT_MARGIN = 5.0  # m from a lane's ends
SPAWN_POINT_WIDTH = 2.5  # m of lane, at least
SPAWN_POINT_HEIGHT = 0.6  # m; CARLA's hover too

A = TypeVar("A", bound=Actor)

_CLASSES: dict[str, type[Actor]] = {
    "vehicle": Vehicle,
    "walker": Walker,
    "sensor.lidar.ray_cast": LidarSensor,
    "sensor.camera.rgb": CameraSensor,
    "sensor.other.gnss": GnssSensor,
    "sensor.other.imu": ImuSensor,
    "sensor.other.collision": CollisionSensor,
}


class Episode:
    def __init__(self, id: int, terrain: Terrain, scenery: Scenery, actor_ids: Iterator[int], streams: Streams) -> None:
        self.id, self.terrain, self.scenery, self.elapsed = id, terrain, scenery, 0.0
        self.road_map = road_map = terrain.road_map
        self._ids, self._streams, self._origin = actor_ids, streams, GeoOrigin.of(road_map.opendrive)
        self.spectator = Actor(next(actor_ids), Description.fixed("spectator"), Transform())
        self.signals = Signals(road_map, actor_ids)
        self.actors: dict[int, Actor] = {actor.id: actor for actor in (self.spectator, *self.signals.actors)}
        self._spawned: list[Actor] = []  # parents come before their children
        self._sensors: list[Sensor] = []

    def spawn_points(self) -> list[Transform]:
        points = []
        for lane in self.road_map.lanes:
            room = lane.path.length - 2 * SPAWN_POINT_MARGIN
            if lane.drivable and lane.junction is None and room >= 0:
                for station in np.arange(room % SPAWN_POINT_SPACING / 2, room + 1e-6, SPAWN_POINT_SPACING):
                    sample = lane.path.index(station + SPAWN_POINT_MARGIN)
                    if lane.path.width[sample] >= SPAWN_POINT_WIDTH:
                        pose = lane.path.pose_at(lane.path.s[sample])
                        points.append(Transform.of(pose, lane.path.z.item(sample) + SPAWN_POINT_HEIGHT))
        return points

    def find(self, id: Any, kind: type[A]) -> A:
        actor = self.actors.get(id)
        if not isinstance(actor, kind):
            raise Refusal(f"there is no {kind.__name__} with the id {id}" if actor else f"actor {id} not found")
        return actor

    def spawn(self, description: Description, transform: Transform, parent: Actor | None = None) -> Actor:
        name = description.blueprint.id
        kind = _CLASSES.get(name) or _CLASSES.get(name.partition(".")[0], Actor)
        if len(self._spawned) >= MAX_ACTORS or (issubclass(kind, Sensor) and len(self._sensors) >= MAX_SENSORS):
            raise Refusal(f"layby serve holds at most {MAX_ACTORS} actors, {MAX_SENSORS} of them sensors")
        if issubclass(kind, Sensor) and kind.needs_parent and not parent:
            raise Refusal(f"{name} must be attached to another actor")
        actor = kind(next(self._ids), description, transform)
        actor.parent = parent
        actor.move_to(transform)
        if actor.is_solid and not parent and next_overlap(self._rows([actor, *self.solids()]), 0, 1) >= 0:
            raise Refusal("Spawn failed because of collision at spawn position")
        if isinstance(actor, Sensor):
            actor.stream = self._streams.open()
            actor.token = actor.stream.token
            self._sensors.append(actor)
        self.actors[actor.id] = actor
        self._spawned.append(actor)
        return actor

    def destroy(self, actor: Actor) -> None:
        """As in CARLA, what was attached to it stays behind."""
        if actor not in self._spawned:
            raise Refusal(f"{actor.description.blueprint.id} comes with the map and cannot be destroyed")
        self._spawned.remove(actor)
        del self.actors[actor.id]
        if isinstance(actor, Sensor) and actor.stream:
            self._sensors.remove(actor)
            self._streams.close(actor.stream)
        for child in self._spawned:
            if child.parent is actor:
                child.parent = None

    def close(self) -> None:
        for sensor in list(self._sensors):
            self.destroy(sensor)

    def advance(self, frame: int, dt: float) -> Moment:
        self.elapsed += dt
        for group in self.signals.groups:
            group.advance(dt)
        for actor in self._spawned:
            if not actor.parent:
                actor.advance(dt, self.terrain)
            if isinstance(actor, Vehicle) and actor.inverse_mass:
                actor.light_ahead = self.signals.light_at(actor.place, actor.box.extent[0])
        solids = self.solids()
        rows = self._rows(solids)
        contacts = collide(solids, rows, self.scenery)
        for actor in self._spawned:
            if actor.parent:
                actor.advance(dt, self.terrain)
        rows = self._rows(solids) if contacts else rows
        return Moment(frame, self.elapsed, dt, self.terrain, self._origin, rows, contacts)

    def publish(self, now: Moment) -> None:
        for sensor in self._sensors:
            sensor.publish(now)

    def solids(self) -> list[Actor]:
        return [actor for actor in self._spawned if actor.is_solid]

    def _rows(self, actors: list[Actor]) -> Floats:
        """With the scenery's after them."""
        return np.concatenate(
            (np.array([actor.row() for actor in actors], float).reshape(-1, COLUMNS), self.scenery.rows)
        )
