"""Drivetrains drawn around the estimates for CARLA's MKZ, each in a fallback and with real faults of its pedals.

python -m benchmarks.drivetrains --count 50
python -m benchmarks.drivetrains --count 50 --grab-kmh 18 --drives bay motorway
"""

import argparse
from collections import Counter

import numpy as np

from app.api import RunResult
from benchmarks.fault_drives import Drive, complaints

FACTORS = ("torque", "damping", "inertia", "ratios")
AT_SPEED = {"ego.speed_kmh": 50, "ego.initial_speed_kmh": 50}
DRIVES = {
    "bay": Drive("bay-occupied", {}),
    "motorway": Drive("motorway", {"traffic.vehicles": 0}),
    # Weak brakes show only in use, and an engine does the gentle braking. Stuck steering calls for all there is.
    "brake_fade": Drive(
        "motorway",
        {"traffic.vehicles": 0, "faults": [{"kind": "brake_fade", "at": 5.0}, {"kind": "steering_stuck", "at": 6.0}]},
    ),
    "brake_fade, gently": Drive(
        "no-shoulder", {**AT_SPEED, "faults": [{"kind": "brake_fade", "at": 5.0}, {"kind": "ddt_flag", "at": 6.0}]}
    ),
    "propulsion_loss": Drive("no-shoulder", {**AT_SPEED, "faults": [{"kind": "propulsion_loss", "at": 6.0}]}),
}


def drivetrains(count: int, seed: int) -> list[dict[str, object]]:
    """The estimates themselves, Autoware's table, and then each factor between a half and double."""
    factors = 2 ** np.random.default_rng(seed).uniform(-1, 1, (max(count - 2, 0), len(FACTORS)))
    drawn = [{"kind": "carla", **dict(zip(FACTORS, row, strict=True))} for row in factors.round(2).tolist()]
    return [{"kind": "carla"}, {"kind": "table"}, *drawn][:count]


def table_row(name: str, results: list[RunResult]) -> str:
    broken = Counter(rule for result in results for rule in result.broken_rules)
    faults = [result.faults[0] for result in results]
    delays = [fault.detected_at - fault.at for fault in faults if fault.detected_at is not None]
    return (
        f"| {name} | {sum(result.passed for result in results)} of {len(results)} | {broken['false_alarm']} | "
        f"{len(delays)}, within {max(delays, default=0):.2f} s | {dict(broken) or ''} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--grab-kmh", type=float, default=3.6)
    parser.add_argument("--drives", nargs="+", choices=list(DRIVES), default=list(DRIVES))
    options = parser.parse_args()
    print("| Drive | Passed | False alarms | First fault found | Broken |\n| --- | --- | --- | --- | --- |")
    failures = []
    for name in options.drives:
        scenario, settings = DRIVES[name]
        drives = [
            Drive(scenario, {**settings, "vehicle.drivetrain": {**drivetrain, "grab_speed_kmh": options.grab_kmh}})
            for drivetrain in drivetrains(options.count, options.seed)
        ]
        results = [drive.run() for drive in drives]
        print(table_row(name, results), flush=True)
        failures += [(drive, result) for drive, result in zip(drives, results, strict=True) if result.violations]
    for drive, result in failures:
        print(f"\n{complaints(result)}\n  {drive.command()}")


if __name__ == "__main__":
    main()
