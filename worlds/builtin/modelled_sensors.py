"""The sensors that are models over ground truth in every world."""

from collections import deque

from routes.lanes import LanePosition
from sensors.readings import GnssFix, ImuSample, LidarScan, ObjectList, Picture, Readings, Weather
from worlds.builtin.ghosts import Ghosts
from worlds.builtin.light_sensor import LightSensor
from worlds.builtin.motion_sensors import GyroDrift, Wheels
from worlds.builtin.object_sensor import ObjectSensor
from worlds.builtin.road_sensors import LaneSensor
from worlds.builtin.surroundings import LONGEST_OVERHANG, Lookout, Surroundings
from worlds.builtin.weather_sensor import WeatherSensor, tyres_slip
from worlds.settings import WorldSetup
from worlds.world import Truth


class ModelledSensors:
    """Wheels, object list, lane lines, lights and weather. Lidar, GNSS, IMU and pictures are each world's own."""

    def __init__(self, setup: WorldSetup) -> None:
        sensors, road_map, seed = setup.sensors, setup.road_map, setup.seed
        self.lookout = Lookout(road_map.table, max(sensors.objects.range, sensors.lidar.range + LONGEST_OVERHANG))
        self._wheels = Wheels(sensors.wheels, seed)
        self._objects = ObjectSensor(sensors.objects, seed, road_map.walls if road_map.buildings else None)
        self._ghosts = Ghosts(sensors.objects, seed)
        self._lists: deque[ObjectList] = deque(maxlen=round(sensors.objects.latency / setup.step) + 1)
        self._lights, self._weather = LightSensor(sensors.lights, road_map, seed), WeatherSensor(sensors.weather, seed)
        self._drift = GyroDrift(sensors.imu, setup.step, seed)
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
        imu, slipping = imu and self._drift.add_to(imu), tyres_slip(imu, forward_speed, weather.grip)
        wheels = self._wheels.read(t, forward_speed, truth.steer_angle, truth.gear, slipping)
        lane_lines = self._lane.read(t, truth.pose.yaw, place) if self._lane else None
        lights = self._lights.read(truth.pose, truth.z, truth.lights, around.boxes)
        objects = self._objects.read(t, around, (*truth.pose, truth.z)).objects
        self._lists.append(ObjectList(t, self._ghosts.join(t, objects, truth.pose)))
        late = self._lists[0]  # the first list is repeated until the next is due
        return Readings(t, lidar, gnss, imu, wheels, late, lane_lines, lights, self._weather.read(weather), picture)
