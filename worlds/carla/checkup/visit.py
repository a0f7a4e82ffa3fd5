"""What the probes share: the borrowed world, a place in it, and cars to try there."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from controllers.pedals.model import PedalModel
from controllers.pedals.table import GRAVITY, PedalTable
from controllers.vehicle import Command
from routes.geometry import Floats, Pose
from routes.opendrive.reader import parse_opendrive
from routes.road_map import RoadMap
from sensors.readings import Readings, Weather
from sensors.road_users import no_road_users
from worlds.carla.bench import measured_pedals, obstacles
from worlds.carla.drive import Drive
from worlds.carla.ego import Ego
from worlds.carla.parked_cars import parked_cars
from worlds.carla.sites import ROOM, Site, free_road, longest_lane
from worlds.carla.stage import Stage
from worlds.carla.towns import is_generated
from worlds.settings import LidarSettings, SensorSettings, VehicleSettings, WorldSetup
from worlds.world import Scene, Truth

STEP = 0.05  # s
ABOVE_THE_ROOF = 0.5  # m
STEEP_FOV_DEG = -45.0
TURNING_SPEED, TURNING_ANGLE = 6.0, 0.1  # m/s and rad; the car stays in its lane for the time that it turns
EMPTY = Scene(no_road_users(), {}, Weather())

Steps = list[tuple[Truth, Readings]]


def frozen_lights(world: Any) -> set[int]:
    return {light.id for light in world.get_actors().filter("traffic.traffic_light") if light.is_frozen()}


class Trip:
    """A run of the adapter with exact sensors, and all its steps."""

    def __init__(self, drive: Drive, site: Site) -> None:
        self.drive, self.site, self._model = drive, site, PedalModel(drive.vehicle.pedals)
        self.steps: Steps = [drive.start(EMPTY)]

    @property
    def truth(self) -> Truth:
        return self.steps[-1][0]

    def hold(self, command: Command, seconds: float, scene: Scene = EMPTY) -> Steps:
        steps = [self.drive.step(command, scene) for _ in range(round(seconds / STEP))]
        self.steps += steps
        return steps

    def asking(self, acceleration: float = 0.0, angle: float = 0.0) -> Command:
        pedals = self._model.pedals(acceleration + GRAVITY * self.site.slope, self.truth.speed, self.truth.gear or 1)
        return Command(*pedals, angle / self.drive.vehicle.max_steer)


class Visit:
    def __init__(self, stage: Stage, vehicle: VehicleSettings) -> None:
        self.stage, self.vehicle = stage, vehicle
        self.weather, self.frozen_lights = stage.world.get_weather(), frozen_lights(stage.world)

    @cached_property
    def carla_map(self) -> Any:
        return self.stage.world.get_map()

    @property
    def is_generated(self) -> bool:
        return is_generated(self.carla_map)

    @cached_property
    def road_map(self) -> RoadMap:
        return parse_opendrive(self.carla_map.to_opendrive(), self.carla_map.name.rpartition("/")[2])

    @cached_property
    def parked(self) -> Floats:
        return parked_cars(self.stage, self.road_map)

    @cached_property
    def site(self) -> Site:
        """At the beginning of a free stretch of straight road, if the map has one."""
        middle = Pose(float(np.median(self.road_map.table.x)), float(np.median(self.road_map.table.y)), 0.0)
        free = free_road(self.road_map, middle, obstacles(self.stage, self.parked))
        return free.moved(-ROOM / 2) if free else longest_lane(self.road_map)

    @cached_property
    def size(self) -> tuple[float, float, float]:
        with self.stage.briefly():
            return Ego(self.stage, self.vehicle, self.site).size

    @property
    def lidar_mount(self) -> dict[str, float]:
        """The usual one, or on a tall vehicle one that looks down from the front of the roof."""
        length, _, height = self.size
        if height + ABOVE_THE_ROOF <= LidarSettings().z:
            return {"x": 0.0}
        return {"x": round(length / 2, 1), "z": round(height + ABOVE_THE_ROOF, 1), "lower_fov_deg": STEEP_FOV_DEG}

    @cached_property
    def pedals(self) -> PedalTable:
        return measured_pedals(self.stage, self.setup(), self.parked)

    @cached_property
    def stop_and_go(self) -> Trip:
        """From rest, briskly away and hard to a stop."""
        with self.trip() as trip:
            trip.hold(Command(brake=1.0), 0.5)
            trip.hold(Command(throttle=0.8), 1.4)
            trip.hold(Command(brake=0.3), 1.0)
            return trip

    @cached_property
    def turn(self) -> Trip:
        """To the left."""
        with self.trip(TURNING_SPEED) as trip:
            trip.hold(trip.asking(angle=TURNING_ANGLE), 0.9)
            return trip

    def setup(self, speed: float = 0.0, points_per_second: int = LidarSettings().points_per_second) -> WorldSetup:
        sensors = SensorSettings.model_validate(
            {
                "lidar": {**self.lidar_mount, "noise": 0.0, "points_per_second": points_per_second},
                "gnss": {"noise": 0.0},
                "imu": {"yaw_rate_noise": 0.0, "acceleration_noise": 0.0},
                "wheels": {"speed_noise": 0.0, "steer_noise_deg": 0.0},
            }
        )
        return WorldSetup(self.road_map, self.site.pose, self.site.z, speed, STEP, 1, self.vehicle, sensors)

    @contextmanager
    def car(self, vehicle: VehicleSettings | None = None, grip: float = 1.0) -> Iterator[Ego]:
        """Without sensors, standing in first gear."""
        with self.stage.briefly():
            car = Ego(self.stage, vehicle or self.vehicle, self.site)
            car.make_ready(grip)
            yield car

    @contextmanager
    def trip(self, speed: float = 0.0, **lidar: int) -> Iterator[Trip]:
        setup = self.setup(speed, **lidar)
        with self.stage.briefly():
            yield Trip(Drive(self.stage, setup, self.is_generated, []), self.site)
