"""How many points of our own drives, sampled at 1 Hz with 5 m of noise, are matched to the right road; and how fast.

python -m benchmarks.map_matching town Town10HD --maps DIR
"""

import argparse
import math
import time
from pathlib import Path

import numpy as np

from app.api import Simulation, load
from routes.map_files import find_map, load_map
from routes.matching.matcher import match_trace
from routes.matching.traces import Trace
from routes.planning import drive_on, random_position
from routes.road_map import RoadMap
from scenarios.library import MAPS_FOLDER

BASE_SCENARIO = "no-shoulder"  # every key that matters is replaced
NOISE = 5.0  # m, on each axis
DRIVE_TIME, DRIVE_LENGTH = 240.0, 1500.0  # s, and m at most
NOISE_DRAWS = 5
TIMED_LENGTHS = (1_000, 10_000)  # points
TIMED_SPEED = 10.0  # m/s


def own_drive(name: str, folders: list[Path], road_map: RoadMap, seed: int) -> tuple[np.ndarray, list[str]]:
    """The car's true position at each second, and the road of its route that it was on."""
    chance = np.random.default_rng(seed)
    way = max(
        (drive_on(road_map, random_position(road_map, chance), DRIVE_LENGTH, chance).path for _ in range(5)),
        key=lambda path: round(path.length),
    )
    start, *via, goal = (
        {"x": way.x[i], "y": way.y[i], "yaw_deg": math.degrees(way.heading[i])}
        for i in range(0, len(way.s) - 1, 100)
        if road_map.lanes[way.lane[i]].junction is None
    )
    ego = {"start": start, "via": via, "goal": goal, "speed_kmh": 40}
    scenario = load(BASE_SCENARIO, {"map": name, "duration": DRIVE_TIME, "ego": ego, "faults": []}, folders)
    assert scenario.mission.route is not None
    route, s, places, roads = scenario.mission.route.path, 0.0, [], []
    with Simulation(scenario, record=False) as simulation:
        while not simulation.finished:
            simulation.step()
            if simulation.truth.t % 1 == 0:
                places.append(simulation.truth.pose[:2])
                s, _ = route.project(*places[-1], near=s, reach=20.0)
                roads.append(road_map.lanes[route.lane[route.index(s)]].road)
    return np.array(places), roads


def noisy(road_map: RoadMap, places: np.ndarray, chance: np.random.Generator) -> Trace:
    lat, lon = road_map.geo.to_lat_lon(*(places + chance.normal(0, NOISE, places.shape)).T)
    return Trace("own drive", np.asarray(lat), np.asarray(lon), np.arange(len(places), dtype=float))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="MAP")
    parser.add_argument("--maps", type=Path, action="append", default=[])
    parser.add_argument("--drives", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0, help="of the noise and of the first drive")
    options = parser.parse_args()
    chance = np.random.default_rng(options.seed)
    for name in options.names:
        road_map, right, nearly = load_map(find_map(name, [MAPS_FOLDER, *options.maps])), [], []
        for seed in range(options.seed, options.seed + options.drives):
            places, roads = own_drive(name, options.maps, road_map, seed)
            for _ in range(NOISE_DRAWS):
                for t, position in enumerate(match_trace(road_map, noisy(road_map, places, chance)).positions):
                    road = position and road_map.lanes[position.lane].road
                    right.append(road == roads[t])
                    nearly.append(road in roads[max(t - 1, 0) : t + 2])
        shares = f"{np.mean(right):.1%} on the right road, {np.mean(nearly):.1%} give or take a second"
        print(f"{road_map.name}: of {len(right)} points, {shares}", flush=True)
    town = load_map(find_map("town", [MAPS_FOLDER]))
    for count in TIMED_LENGTHS:
        way = drive_on(town, random_position(town, chance), count * TIMED_SPEED, chance).path
        trace = noisy(town, way.xy[np.linspace(0, len(way.s) - 1, count).astype(int)], chance)
        began = time.process_time()
        match_trace(town, trace)
        print(f"{count} points in town: {time.process_time() - began:.2f} CPU-s")


if __name__ == "__main__":
    main()
