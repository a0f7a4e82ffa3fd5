"""The sensors that are models over ground truth in every world."""

from routes.lanes import LanePosition
from sensors.readings import GnssFix, ImuSample, LidarScan, Picture, Readings, Weather
from worlds.builtin.light_sensor import LightSensor
from worlds.builtin.motion_sensors import Wheels
from worlds.builtin.object_sensor import ObjectSensor
from worlds.builtin.road_sensors import LaneSensor
from worlds.builtin.surroundings import LONGEST_OVERHANG, Lookout, Surroundings
from worlds.settings import WorldSetup
from worlds.world import Truth


class ModelledSensors:
    """Wheels, object list, lane lines and lights. Lidar, GNSS, IMU and pictures are each world's own."""

    def __init__(self, setup: WorldSetup) -> None:
        sensors, road_map, seed = setup.sensors, setup.road_map, setup.seed
        self.lookout = Lookout(road_map.table, max(sensors.objects.range, sensors.lidar.range + LONGEST_OVERHANG))
        self._wheels = Wheels(sensors.wheels, seed)
        self._objects = ObjectSensor(sensors.objects, seed, road_map.walls if road_map.buildings else None)
        self._lights = LightSensor(road_map)
        has_lane_sensor = sensors.lane.enabled and not sensors.camera.enabled
        self._lane = LaneSensor(sensors.lane, road_map, seed) if has_lane_sensor else None

    def complete(
        self,
        own: tuple[LidarScan | None, GnssFix | None, ImuSample | None, Picture | None],
        truth: Truth,
        forward_speed: float,
        place: LanePosition | None,
        around: Surroundings,
        weather: Weather,
    ) -> Readings:
        """A step's readings, from those of the world's `own` sensors and these."""
        t, (lidar, gnss, imu, picture) = truth.t, own
        wheels = self._wheels.read(t, forward_speed, truth.steer_angle, truth.gear)
        lane_lines = self._lane.read(t, truth.pose.yaw, place) if self._lane else None
        lights = self._lights.read(truth.pose, truth.z, truth.lights)
        objects = self._objects.read(t, around, (*truth.pose, truth.z))
        return Readings(t, lidar, gnss, imu, wheels, objects, lane_lines, lights, weather, picture)
