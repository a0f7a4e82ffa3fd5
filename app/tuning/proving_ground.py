"""A long, wide, empty straight on which the scenario's car is tried, in either world."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import cache

from controllers.actuation import Actuation
from controllers.speed_control import SpeedController
from controllers.vehicle import Command, Vehicle
from routes.geometry import Pose
from routes.opendrive.reader import parse_opendrive
from routes.road_map import RoadMap
from sensors.readings import Weather
from sensors.road_users import no_road_users
from worlds.choice import make_world
from worlds.settings import CameraSettings, LidarSettings, SensorSettings, VehicleSettings, WorldSetup
from worlds.world import Scene, World

LENGTH, WIDTH = 2000.0, 12.0  # m
START = Pose(20.0, -WIDTH / 2, 0.0)

_OPENDRIVE = f"""<OpenDRIVE><header revMajor="1" revMinor="4"><geoReference>+lat_0=0 +lon_0=0</geoReference></header>
<road name="" id="1" length="{LENGTH}" junction="-1"><link/>
<planView><geometry s="0" x="0" y="0" hdg="0" length="{LENGTH}"><line/></geometry></planView>
<lanes><laneSection s="0"><center><lane id="0" type="none"/></center>
<right><lane id="-1" type="driving"><width sOffset="0" a="{WIDTH}" b="0" c="0" d="0"/></lane></right>
</laneSection></lanes></road></OpenDRIVE>"""


@cache
def _straight() -> RoadMap:
    return parse_opendrive(_OPENDRIVE, "ProvingGround")


class TrialCar:
    """The controllers get the `measured` values, which are noisy. The true ones serve only to score them."""

    def __init__(self, world: World, weather: Weather, step: float) -> None:
        self._step = step
        self._world, self._scene = world, Scene(no_road_users(), {}, weather)
        self._truth, self._readings = world.start(self._scene)
        self.vehicle: Vehicle = world.vehicle
        self.actuation = Actuation(self.vehicle)
        self._load = 0.0

    @property
    def t(self) -> float:
        return self._truth.t

    @property
    def speed(self) -> float:
        return self._truth.speed

    @property
    def offset(self) -> float:
        return self._truth.pose.y - START.y

    @property
    def measured_speed(self) -> float:
        return self._readings.wheels.speed if self._readings.wheels else 0.0

    @property
    def measured_offset_and_heading(self) -> tuple[float, float] | None:
        """None once the car has left the road."""
        lines = self._readings.lane_lines
        return None if lines is None else (-(lines.left + lines.right) / 2, -lines.heading)

    def follow(self, controller: SpeedController, target: float, lowest: float, highest: float) -> float:
        """The acceleration that `controller` asks for."""
        speed = self.measured_speed
        highest = min(highest, self.actuation.most_acceleration(speed))
        return controller.acceleration(target, speed, 0.0, lowest, highest, self.actuation.in_gear)

    def drive(self, acceleration: float, curvature: float) -> None:
        actuation, speed, wheels = self.actuation, self.measured_speed, self._readings.wheels
        if wheels:
            actuation.note_gear(wheels.gear, self._step)
        steer = actuation.wheel_angle(curvature, speed) / self.vehicle.max_steer
        command = Command(*actuation.pedals(acceleration + self._load, speed), steer)
        self._truth, self._readings = self._world.step(command, self._scene)

    def disturb(self, acceleration: float = 0.0, wheel_angle: float = 0.0) -> None:
        """Adds what the controllers are not told of."""
        self._load = acceleration
        self._scene = self._scene._replace(steer_disturbance=wheel_angle / self.vehicle.max_steer)


@dataclass(frozen=True)
class ProvingGround:
    vehicle: VehicleSettings
    sensors: SensorSettings
    weather: Weather = field(default_factory=Weather)
    step: float = 0.05
    seed: int = 1
    carla: str | None = None

    @contextmanager
    def car(self, speed: float) -> Iterator[TrialCar]:
        """Each car starts alike and meets the same noise, so that two trials differ only by their gains."""
        needed = {
            "lidar": LidarSettings(channels=1, points_per_second=1000),
            "camera": CameraSettings(),
            "lane": self.sensors.lane.model_copy(update={"enabled": True}),
        }
        sensors = self.sensors.model_copy(update=needed)
        setup = WorldSetup(_straight(), START, 0.0, speed, self.step, self.seed, self.vehicle, sensors)
        with closing(make_world(setup, self.carla)) as world:
            yield TrialCar(world, self.weather, self.step)
