"""Failures at random places and times, with refuges from the map alone.

python -m benchmarks.fallbacks Town10HD Town04 --maps DIR --runs 50 --traffic 20
"""

import argparse
import math
import shlex
from collections import Counter
from pathlib import Path

import numpy as np

from app.api import RunResult, load, run
from routes.map_files import find_map, load_map
from routes.planning import drive_on, random_position
from scenarios.library import MAPS_FOLDER

BASE_SCENARIO = "no-shoulder"  # every key that matters is replaced
FAILURE_TIMES = (3.0, 25.0)  # s
CRUISE_SPEEDS_KMH = (20, 30, 50, 80, 110)
TRIES = 200  # a map with no such start gets the last one tried, and the car may arrive first
ROAD_NEEDED = 60.0  # m, beyond what the car covers before the failure


def random_failure(
    name: str, folders: list[Path], seed: int, traffic: int, kind: str = "ddt_flag"
) -> dict[str, object]:
    """The settings of one run, from a start with enough road ahead for the failure to come."""
    road_map = load_map(find_map(name, [MAPS_FOLDER, *folders]))
    chance = np.random.default_rng(seed)
    for _ in range(TRIES):
        start = random_position(road_map, chance)
        at, speed_kmh = round(chance.uniform(*FAILURE_TIMES), 1), int(chance.choice(CRUISE_SPEEDS_KMH))
        needed = at * speed_kmh / 3.6 + ROAD_NEEDED
        if drive_on(road_map, start, needed, chance).path.length >= needed - 1:
            break
    pose = road_map.lanes[start.lane].path.pose_at(start.station)
    place = {"x": round(pose.x, 2), "y": round(pose.y, 2), "yaw_deg": round(math.degrees(pose.yaw), 1)}
    return {
        "map": name,
        "seed": seed,
        "duration": 200.0,
        "ego": {"start": place, "speed_kmh": speed_kmh},
        "traffic.vehicles": traffic,
        "faults": [{"kind": kind, "at": at}],
    }


def report(name: str, seed: int, result: RunResult) -> None:
    broken = "; ".join(
        f"{violation.rule} at {violation.t:g} s: {violation.detail}" for violation in result.violations[:3]
    )
    print(f"  {shlex.quote(name)} --first-seed {seed} --runs 1: {result.outcome}. {broken}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="MAP")
    parser.add_argument("--maps", type=Path, action="append", default=[])
    parser.add_argument("--runs", type=int, default=20, help="on each map")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--traffic", type=int, default=0)
    parser.add_argument("--kind", default="ddt_flag")
    parser.add_argument("--chart")
    parser.add_argument("--out", type=Path, help="a folder for the last run")
    options = parser.parse_args()
    for name in options.names:
        outcomes: Counter[str] = Counter()
        for seed in range(options.first_seed, options.first_seed + options.runs):
            settings = random_failure(name, options.maps, seed, options.traffic, options.kind)
            result = run(load(BASE_SCENARIO, settings, options.maps, options.chart), out=options.out)
            outcomes[result.outcome if result.passed else "FAILED"] += 1
            if not result.passed:
                report(name, seed, result)
        print(f"{name}: {dict(outcomes)}", flush=True)


if __name__ == "__main__":
    main()
