"""The `[vehicle]` table of a scenario, and all that a world needs to start."""

import math
from dataclasses import dataclass, field
from typing import Self

from pydantic import Field, model_validator

from controllers.pedals.table import described
from controllers.vehicle import Vehicle
from routes.geometry import Pose
from routes.road_map import RoadMap
from sensors.response import Lags
from statecharts.files.table import Table
from worlds.drivetrain.settings import DrivetrainSettings
from worlds.sensor_settings import MAX_LIDAR_CHANNELS as MAX_LIDAR_CHANNELS
from worlds.sensor_settings import MAX_LIDAR_POINTS_PER_SECOND as MAX_LIDAR_POINTS_PER_SECOND
from worlds.sensor_settings import MAX_PICTURE_SIDE as MAX_PICTURE_SIDE
from worlds.sensor_settings import CameraSettings as CameraSettings
from worlds.sensor_settings import GnssSettings as GnssSettings
from worlds.sensor_settings import ImuSettings as ImuSettings
from worlds.sensor_settings import LaneSettings as LaneSettings
from worlds.sensor_settings import LidarSettings as LidarSettings
from worlds.sensor_settings import ObjectSettings as ObjectSettings
from worlds.sensor_settings import SensorSettings as SensorSettings
from worlds.sensor_settings import WheelSettings as WheelSettings
from worlds.sensor_settings import steps_between as steps_between


class VehicleSettings(Table):
    length: float = Field(4.6, ge=2, le=15, description="Length of the body, m")
    width: float = Field(1.85, ge=1, le=3, description="Width of the body, m")
    height: float = Field(1.5, ge=0.5, le=4.5, description="Height of the roof, m")
    wheelbase: float = Field(2.8, ge=1, le=10, description="Distance between the axles, m")
    mass: float = Field(1600.0, ge=200, le=40_000, description="Mass, kg")
    max_steer_deg: float = Field(35.0, ge=10, le=80, description="Angle of the road wheels at full lock")
    steer_rate_deg: float = Field(60.0, ge=1, le=1000, description="How fast the road wheels can turn, degrees/s")
    drive_force: float = Field(5800.0, gt=0, le=1e6, description="Pull at full throttle and low speed, N")
    power_kw: float = Field(110.0, gt=0, le=2000, description="Power at the wheels, which limits the pull at speed")
    brake_force: float = Field(12_800.0, gt=0, le=1e6, description="Force of a full brake, where grip allows, N")
    throttle_lag: float = Field(0.2, ge=0, le=5, description="Time constant of the motor, s")
    brake_lag: float = Field(0.1, ge=0, le=5, description="Time constant of the brakes, s")
    steer_lag: float = Field(0.08, ge=0, le=5, description="Time constant of the steering, s")
    lag: float = Field(0.0, ge=0, le=2, description="Dead time before any command takes effect, s")
    blueprint: str = Field("vehicle.lincoln.mkz_2020", description="The car to spawn in CARLA")
    drivetrain: DrivetrainSettings = Field(default_factory=DrivetrainSettings, description="Its motor and gears")

    @model_validator(mode="after")
    def _axles_lie_under_the_body(self) -> Self:
        if self.wheelbase > self.length:
            raise ValueError(f"the wheelbase ({self.wheelbase} m) must not exceed the length ({self.length} m)")
        return self

    def describe(self) -> Vehicle:
        pedals = described(self.mass, self.drive_force, self.power_kw * 1000, self.brake_force)
        lags = Lags(self.lag, self.throttle_lag, self.brake_lag, self.steer_lag, math.radians(self.steer_rate_deg))
        lock = math.radians(self.max_steer_deg)
        return Vehicle(self.length, self.width, self.wheelbase, lock, self.mass, pedals, lags)


@dataclass(frozen=True, eq=False)
class WorldSetup:
    road_map: RoadMap
    start: Pose
    start_z: float = 0.0
    initial_speed: float = 0.0
    step: float = 0.05
    seed: int = 1
    vehicle: VehicleSettings = field(default_factory=VehicleSettings)
    sensors: SensorSettings = field(default_factory=SensorSettings)

    def time_at(self, steps: int) -> float:
        """Rounded, so that 0.05 s steps reach 20.0 and not 20.000000000000004."""
        return round(steps * self.step, 9)
