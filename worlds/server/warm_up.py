"""Compiles the kernels before a client can connect, for a first call that had to wait for them would time out."""

from routes.road_map import RoadMap
from worlds.server.blueprints import Description
from worlds.server.sensor import Sensor
from worlds.server.simulator import Simulator
from worlds.server.wire import Transform

FAR_ABOVE = 1e5  # m, which is on another level than any road


def warm_up(road_map: RoadMap) -> None:
    simulator = Simulator(road_map, {}, 0)
    episode = simulator.episode
    car = episode.spawn(Description.read([0, "vehicle.audi.a2", []]), Transform())
    episode.spawn(Description.read([0, "static.prop.barrel", []]), Transform(z=FAR_ABOVE))
    for name in ("sensor.lidar.ray_cast", "sensor.camera.rgb"):
        sensor = episode.spawn(Description.read([0, name, []]), Transform(z=2.0), car)
        if isinstance(sensor, Sensor):
            sensor.measure(episode.advance(0, 0.05), 0.05)
