"""Everyday driving in traffic with no fault, in which the monitors must raise nothing.

python -m benchmarks.false_alarms --hours 10 [MAP ...] [--maps DIR]
"""

import argparse
from itertools import count
from pathlib import Path

from app.api import Simulation, load
from benchmarks.fallbacks import BASE_SCENARIO, random_failure

LONGEST_DRIVE = 300.0  # s
TRAFFIC = 8
HOUR = 3600.0

# Their number is prime, so that each meets every map.
CONDITIONS: tuple[dict[str, object], ...] = (
    {},
    {"weather.rain": 1.0},
    {"weather.surface": "snow"},
    {"weather.surface": "gravel", "weather.rain": 0.5},
    {"vehicle.mass": 1120.0, "vehicle.lag": 0.15},
    {"vehicle.mass": 2080.0, "vehicle.lag": 0.15},
    {"vehicle.mass": 2080.0, "driver.steering": "stanley"},
    {"sensors.gnss": {"rate_hz": 1.0, "wander": 2.0, "noise": 0.3}},
    {"sensors.lidar": {"channels": 32, "points_per_second": 100_000, "range": 80.0, "noise": 0.05}},
    {"step": 0.1},
    {"vehicle.mass": 1120.0},
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="MAP", default=["town", "motorway", "rural"])
    parser.add_argument("--maps", type=Path, action="append", default=[])
    parser.add_argument("--hours", type=float, default=10.0)
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args()
    seconds = metres = 0.0
    alarms = 0
    for seed in count(options.first_seed):
        name, condition = options.names[seed % len(options.names)], CONDITIONS[seed % len(CONDITIONS)]
        settings = random_failure(name, options.maps, seed, TRAFFIC) | condition
        settings |= {"faults": [], "duration": LONGEST_DRIVE, "ego.energy_wh": 100_000.0}
        with Simulation(load(BASE_SCENARIO, settings, options.maps), record=False) as simulation:
            result = simulation.run()
        seconds, metres = seconds + result.drive.time, metres + result.drive.distance
        alarms += len(result.findings)
        for finding in result.findings:
            print(
                f"  seed {seed}, {name}, {condition}: {finding.name} at {finding.t:g} s, {finding.detail}", flush=True
            )
        if result.broken_rules:
            print(f"  seed {seed}, {name}, {condition}: broke {', '.join(result.broken_rules)}", flush=True)
        if seconds >= options.hours * HOUR:
            break
    drives = seed - options.first_seed + 1
    print(f"{alarms} false alarms in {seconds / HOUR:.1f} hours, {metres / 1000:.0f} km and {drives} drives")


if __name__ == "__main__":
    main()
