"""Ticks a second through the real CARLA client against `layby serve`: python -m benchmarks.carla_ticks"""

import queue
import time
from collections.abc import Callable
from contextlib import closing

import carla

from controllers.vehicle import Command
from routes.geometry import Pose
from routes.map_files import load_map
from scenarios.library import bundled_maps
from sensors.readings import Weather
from sensors.road_users import no_road_users
from tests.worlds.serving import Served, serving
from worlds.carla.world import CarlaWorld
from worlds.settings import WorldSetup
from worlds.world import Scene

STEP = 0.05
ROUNDS, TICKS = 5, 500
LIDAR = {"channels": 64, "range": 50, "points_per_second": 250_000, "rotation_frequency": 1 / STEP,
         "upper_fov": 2, "dropoff_general_rate": 0, "dropoff_zero_intensity": 0, "noise_stddev": 0.02}  # fmt: skip


def report(name: str, tick: Callable[[], object]) -> None:
    """By the wall clock, for client and server wait for each other."""
    rates = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        for _ in range(TICKS):
            tick()
        rates.append(TICKS / (time.perf_counter() - began))
    print(f"{name:34} {sorted(rates)[ROUNDS // 2]:6.0f} ticks a second (best round {max(rates):.0f})")


def plain_client(served: Served) -> None:
    world = served.client().get_world()
    world.apply_settings(carla.WorldSettings(synchronous_mode=True, fixed_delta_seconds=STEP))
    library = world.get_blueprint_library()
    car = world.spawn_actor(library.find("vehicle.tesla.model3"), world.get_map().get_spawn_points()[0])
    car.apply_control(carla.VehicleControl(throttle=0.06, steer=0.5))
    report("One car", world.tick)

    blueprint = library.find("sensor.lidar.ray_cast")
    for name, value in LIDAR.items():
        blueprint.set_attribute(name, str(value))
    lidar = world.spawn_actor(blueprint, carla.Transform(carla.Location(z=2.4)), car)
    scans: queue.SimpleQueue[object] = queue.SimpleQueue()
    lidar.listen(scans.put)
    report("With a lidar of 12,480 rays a tick", lambda: (world.tick(), scans.get(timeout=10)))
    lidar.stop()
    lidar.destroy()
    car.destroy()


def adapter_steps(served: Served) -> None:
    scene = Scene(no_road_users(), {}, Weather())
    setup = WorldSetup(load_map(bundled_maps()["town"]), Pose(130.0, -1.75, 0.0))
    with closing(CarlaWorld(setup, served.address)) as adapter:
        adapter.start(scene)
        report("A whole step of the adapter", lambda: adapter.step(Command(brake=1.0), scene))


def main() -> None:
    with serving("town") as served:
        plain_client(served)
        adapter_steps(served)


if __name__ == "__main__":
    main()
