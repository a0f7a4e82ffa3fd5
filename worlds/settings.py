"""All that a world needs to start."""

from dataclasses import dataclass, field

from routes.geometry import Pose
from routes.road_map import RoadMap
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
from worlds.vehicles.settings import VehicleSettings as VehicleSettings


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
