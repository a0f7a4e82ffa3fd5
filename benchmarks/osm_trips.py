"""Random trips on OpenStreetMap files, each driven to its goal and again with a failure on the way.

python -m benchmarks.osm_trips FILE... --trips 10
"""

import argparse
import math
from collections import Counter
from pathlib import Path

import numpy as np

from app.api import load, run
from routes.lanes import LanePosition
from routes.map_files import load_map
from routes.planning import distances_from, random_position
from routes.road_map import RoadMap

BASE_SCENARIO = "no-shoulder"  # every key that matters is replaced
TRIP_LENGTHS = (150.0, 1200.0)  # m
GOALS_TRIED = 2000  # for each start
CRUISE_KMH = 50.0
FAILURE_SHARES = (0.2, 0.8)  # of the trip's time


def random_trip(road_map: RoadMap, chance: np.random.Generator) -> tuple[LanePosition, LanePosition]:
    while True:
        start = random_position(road_map, chance)
        reach = distances_from(road_map, start, TRIP_LENGTHS[1])
        for _ in range(GOALS_TRIED):
            goal = random_position(road_map, chance)
            if TRIP_LENGTHS[0] < reach.to(goal) < math.inf:
                return start, goal


def place(road_map: RoadMap, position: LanePosition) -> dict[str, float]:
    pose = road_map.lanes[position.lane].path.pose_at(position.station)
    lat, lon = road_map.geo.to_lat_lon(pose.x, pose.y)
    return {"lat": round(lat, 7), "lon": round(lon, 7), "yaw_deg": round(math.degrees(pose.yaw), 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--trips", type=int, default=10, help="on each map")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--traffic", type=int, default=0)
    parser.add_argument("--out", type=Path, help="a folder for the runs that fail")
    options = parser.parse_args()
    for file in options.files:
        road_map = load_map(file.absolute())
        outcomes: dict[str, Counter[str]] = {"trip": Counter(), "failure": Counter()}
        for seed in range(options.first_seed, options.first_seed + options.trips):
            chance = np.random.default_rng(seed)
            start, goal = (place(road_map, position) for position in random_trip(road_map, chance))
            ego = {"start": start, "goal": goal, "speed_kmh": CRUISE_KMH}
            settings = {"map": str(file.absolute()), "seed": seed, "duration": 600.0, "ego": ego, "faults": []}
            for kind, counts in outcomes.items():
                scenario = load(BASE_SCENARIO, settings | {"traffic.vehicles": options.traffic})
                result = run(scenario)
                counts[result.outcome if result.passed else "FAILED"] += 1
                if not result.passed:
                    broken = "; ".join(f"{v.rule} at {v.t:g} s: {v.detail}" for v in result.violations[:3])
                    print(f"  {road_map.name}, seed {seed}, {kind}: {result.outcome}. {broken}", flush=True)
                    if options.out:
                        run(scenario, out=options.out / f"{road_map.name}-{seed}-{kind}")
                at = round(chance.uniform(*FAILURE_SHARES) * result.drive.time, 1)
                settings["faults"] = [{"kind": "ddt_flag", "at": at}]
        print(f"{road_map.name}: trips {dict(outcomes['trip'])}, failures {dict(outcomes['failure'])}", flush=True)


if __name__ == "__main__":
    main()
