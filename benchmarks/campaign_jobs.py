"""How much faster two jobs run a campaign than one, start-up included. It needs two idle cores.

python -m benchmarks.campaign_jobs [--runs N]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MAIN = Path(__file__).parents[1] / "main.py"


def run(folder: Path, runs: int, jobs: int) -> float:
    command = [
        sys.executable,
        str(MAIN),
        "campaign",
        "standard",
        f"--sample={runs}",
        f"--jobs={jobs}",
        f"--out={folder}",
    ]
    began = time.perf_counter()
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode > 1:
        sys.exit(finished.stderr)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="how many of the standard campaign's runs")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch, "warm"), 4, 1)  # compiles, if that is still to be done
        seconds = {jobs: run(Path(scratch, str(jobs)), runs, jobs) for jobs in (1, 2)}
        same = len({Path(scratch, str(jobs), "runs.csv").read_bytes() for jobs in seconds}) == 1
    for jobs, taken in seconds.items():
        print(f"--jobs {jobs}: {runs} runs in {taken:.1f} s")
    print(f"Two jobs are {seconds[1] / seconds[2]:.2f} times as fast, with {'the same' if same else 'OTHER'} results.")


if __name__ == "__main__":
    main()
