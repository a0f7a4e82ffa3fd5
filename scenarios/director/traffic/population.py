"""Keeps the wanted number of background vehicles round our car."""

import math
import random
from dataclasses import replace

import numpy as np

from routes.geometry import KMH, Pose
from routes.lanes import LanePosition
from routes.path import SPACING
from scenarios.director.settings import TrafficSettings
from scenarios.director.stage import Stage
from scenarios.director.traffic.entry import entry_speed
from scenarios.director.traffic.fleet import Entrant
from scenarios.director.traffic.lookout import BEND_ACCELERATION, PLANNED_BRAKING
from scenarios.director.traffic.motion import RANGE
from scenarios.director.traffic.records import BACKGROUND
from sensors.road_users import CAR, MOTORCYCLE, SIZES, Size

PLACE_SPACING = 8 * SPACING
ROAD_PER_VEHICLE = 14.0  # m, at least; any denser and a small map locks up
SURVEY_AFTER = 15.0  # m driven
FAR_ENOUGH = (100.0, 70.0, 40.0)  # m from our car; a newcomer comes as far off as the map allows
ATTEMPT_INTERVAL = 0.25  # s
MOST_ATTEMPTS = 12
MODELS = (
    (CAR, SIZES[CAR]),
    (CAR, SIZES[CAR]),
    (CAR, Size(4.6, 1.85, 1.8)),
    (CAR, Size(4.2, 1.8, 1.45)),
    (CAR, Size(4.2, 1.8, 1.45)),
    (CAR, Size(3.8, 1.7, 1.5)),
    (MOTORCYCLE, SIZES[MOTORCYCLE]),
)


class Population:
    def __init__(self, settings: TrafficSettings, stage: Stage, rng: random.Random) -> None:
        self._settings = settings
        self._stage = stage
        self._rng = rng
        self._network = stage.fleet.network
        self._places = self._network.places_to_appear
        self._x, self._y = (self._network.samples[axis][self._places] for axis in "xy")
        self._next_attempt = 0.0
        self._survey(stage.car.pose)

    def fill(self) -> None:
        """At the start vehicles may be anywhere that is safe."""
        for sample in self._rng.sample(self._near, len(self._near)):
            if self._stage.fleet.background_count >= self._wanted:
                return
            self._try_at(sample)

    def top_up(self) -> None:
        stage = self._stage
        if stage.t < self._next_attempt:
            return
        self._next_attempt = stage.t + ATTEMPT_INTERVAL
        if math.dist(stage.car.pose[:2], self._surveyed_at[:2]) > SURVEY_AFTER:
            self._survey(stage.car.pose)
        missing = self._wanted - stage.fleet.background_count
        if missing > 0 and self._far:
            for _ in range(min(2 * missing, MOST_ATTEMPTS)):
                if stage.fleet.background_count < self._wanted:
                    self._try_at(self._rng.choice(self._far))

    def _survey(self, pose: Pose) -> None:
        self._surveyed_at = pose
        dx, dy = self._x - pose.x, self._y - pose.y
        inside = np.flatnonzero(dx * dx + dy * dy < (RANGE - 2) ** 2)
        near, dx, dy = self._places[inside], dx[inside], dy[inside]
        self._near: list[int] = near.tolist()
        self._wanted = min(self._settings.vehicles, math.ceil(len(near) * PLACE_SPACING / ROAD_PER_VEHICLE))
        road_each = len(near) * PLACE_SPACING / max(self._wanted, 1)
        self._crowd_speed = max(road_each - ROAD_PER_VEHICLE, 0.0) / 3
        distance, samples = np.hypot(dx, dy), self._network.samples
        # One that is near the edge and driving outwards would be gone again at once.
        stays = (distance < 0.8 * RANGE) | (dx * samples["cos"][near] + dy * samples["sin"][near] < 0)
        for least in FAR_ENOUGH:
            self._far: list[int] = near[stays & (distance > least)].tolist()
            if len(self._far) >= 3 * self._wanted:
                break

    def _try_at(self, index: int) -> None:
        network, stage = self._network, self._stage
        sample, lane = network.samples[index], int(network.lane_of_sample[index])
        if sample["closed"] or math.dist((sample["x"], sample["y"]), stage.car.pose[:2]) > RANGE - 1:
            return
        path = stage.road_map.lanes[lane].path
        at = LanePosition(lane, float(path.s[index - network.lanes[lane]["first_sample"]]))
        share, cruise = self._rng.uniform(0.85, 1.0), self._settings.speed_kmh * KMH
        wanted = share * (sample["limit"] if sample["limit"] < math.inf else cruise)
        kind, size = self._rng.choice(MODELS)
        entrant = Entrant(BACKGROUND, at, min(wanted, self._crowd_speed), share * cruise, share, kind, size)
        if stage.has_place_for(entrant):  # most places fail this, the cheaper test
            speed = entry_speed(network, at, entrant.speed, PLANNED_BRAKING, BEND_ACCELERATION)
            if speed is not None:
                stage.try_to_add(replace(entrant, speed=speed))
