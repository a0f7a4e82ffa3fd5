"""Steps a second, memory and time to the first step of a scenario, each in a process of its own.

python -m benchmarks.reference_run [SCENARIO] [--maps DIR] [--hour]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

MAIN = Path(__file__).parents[1] / "main.py"
REPEATS = 5
PEAK_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3


class Measured(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    steps: int
    stepping_cpu: float


def measure(arguments: list[str], *assignments: str) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, str(MAIN), "run", *arguments, "--out", folder, *(f"--set={a}" for a in assignments)]
        began = time.perf_counter()
        _, _, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        wall = time.perf_counter() - began
        timing = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))["timing"]
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / PEAK_PER_MEGABYTE
    return Measured(wall, cpu, megabytes, timing["steps"], timing["cpu_s"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="bay-occupied")
    parser.add_argument("--maps")
    parser.add_argument("--hour", action="store_true", help="also compare the memory of 6 and 60 simulated minutes")
    options = parser.parse_args()
    arguments = [options.scenario, *(["--maps", options.maps] if options.maps else [])]

    measure(arguments)  # compiles, if that is still to be done
    starts = [measure(arguments, "duration=0.01") for _ in range(REPEATS)]
    wall, cpu = (statistics.median(column) for column in list(zip(*starts, strict=True))[:2])
    print(f"From the command to a saved run of two steps: {wall:.2f} s ({cpu:.2f} s of CPU)")
    runs = [measure(arguments) for _ in range(REPEATS)]
    rate = statistics.median(run.steps / run.stepping_cpu for run in runs)
    print(f"{runs[0].steps:,} steps at {rate:,.0f} a second of CPU, in {max(run.megabytes for run in runs):.0f} MB")
    for minutes in (6, 60) if options.hour else ():
        run = measure(arguments, "faults=[]", "traffic.vehicles=20", f"duration={60 * minutes}")
        rate = run.steps / run.stepping_cpu
        print(f"{minutes} minutes in traffic: {run.steps:,} steps at {rate:,.0f} a second, in {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
