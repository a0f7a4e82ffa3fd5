"""What a step of the built-in world costs, with all its sensors: python -m benchmarks.world_step"""

import math
import time

import numpy as np

from controllers.vehicle import Command
from routes.geometry import Pose
from routes.map_files import load_map
from routes.planning import random_position
from routes.road_map import RoadMap
from scenarios.library import bundled_maps
from sensors.readings import Weather
from sensors.road_users import CAR, COLUMNS, SIZES
from worlds.builtin.world import BuiltinWorld
from worlds.settings import CameraSettings, SensorSettings, WorldSetup
from worlds.world import Scene

START = Pose(230.0, 138.25, 0.0)
TRAFFIC_RADIUS = 150.0
STEPS = 2000


def traffic(road_map: RoadMap, count: int) -> Scene:
    rng, rows = np.random.default_rng(1), []
    while len(rows) < count:
        place = random_position(road_map, rng)
        x, y, yaw = road_map.lanes[place.lane].path.pose_at(place.station)
        if 6 < math.dist((x, y), START[:2]) < TRAFFIC_RADIUS:
            rows.append((len(rows) + 1, CAR, x, y, 0.0, yaw, 0.0, *SIZES[CAR]))
    return Scene(np.array(rows, float).reshape(-1, COLUMNS), {}, Weather())


def microseconds_per_step(road_map: RoadMap, vehicles: int, sensors: SensorSettings) -> float:
    world, scene = BuiltinWorld(WorldSetup(road_map, START, sensors=sensors)), traffic(road_map, vehicles)
    world.start(scene)
    world.step(Command(), scene)
    began = time.process_time()
    for _ in range(STEPS):
        world.step(Command(), scene)
    return (time.process_time() - began) / STEPS * 1e6


def main() -> None:
    town = load_map(bundled_maps()["town"])
    for vehicles in (0, 20, 200):
        print(f"{vehicles:3} vehicles: {microseconds_per_step(town, vehicles, SensorSettings()):5.0f} µs")
    filming = SensorSettings(camera=CameraSettings(enabled=True, rate_hz=20))
    print(f" 20 vehicles and a 640 × 360 picture: {microseconds_per_step(town, 20, filming):.0f} µs")


if __name__ == "__main__":
    main()
