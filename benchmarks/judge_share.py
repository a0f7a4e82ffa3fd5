"""The share of a step that the judge takes, in each bundled scenario.

python -m benchmarks.judge_share
"""

import statistics
import time

from app import api
from app.simulation import Simulation
from scenarios.judge.moment import Moment

SCENARIOS = ("bay-occupied", "demo", "motorway", "no-shoulder", "overtake", "stop-sign")
ROUNDS, MOST_STEPS = 3, 3000


def share(name: str) -> float:
    judging = 0.0
    with Simulation(api.load(name)) as run:
        observe = run.judge.observe

        def timed(moment: Moment) -> None:
            nonlocal judging
            began = time.perf_counter()
            observe(moment)
            judging += time.perf_counter() - began

        run.judge.observe = timed  # type: ignore[method-assign]
        began = time.perf_counter()
        while not run.finished and run.timer.steps < MOST_STEPS:
            run.step()
        return judging / (time.perf_counter() - began)


def main() -> None:
    for name in SCENARIOS:
        share(name)  # loads the compiled code
        print(f"{name:16}{statistics.median(share(name) for _ in range(ROUNDS)):6.1%}", flush=True)


if __name__ == "__main__":
    main()
