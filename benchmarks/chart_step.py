"""What a step of each bundled chart costs, with slots that do nothing but answer, and whether that grows.

python -m benchmarks.chart_step
"""

import time
from contextlib import closing
from pathlib import Path

from statecharts.library import bundled_charts
from statecharts.runner import ChartRunner

STEP = 0.05  # s
STEPS = 20_000
ROUNDS = 3


def step_costs(path: Path) -> list[float]:
    """Seconds of CPU a step, in each round."""
    costs = []
    with closing(ChartRunner(path)) as chart:
        chart.connect("GetSpeed", lambda _: chart.submit("SendSpeed", 20.0))
        chart.start()
        for first in range(0, ROUNDS * STEPS, STEPS):
            began = time.process_time()
            for step in range(first, first + STEPS):
                chart.advance(step * STEP)
                chart.submit("tick")
                chart.process()
                chart.take_log()
            costs.append((time.process_time() - began) / STEPS)
    return costs


def main() -> None:
    for name, path in bundled_charts().items():
        costs = ", ".join(f"{cost * 1e6:.0f}" for cost in step_costs(path))
        print(f"{name}: {costs} µs of CPU a step, in {ROUNDS} rounds of {STEPS:,} steps")


if __name__ == "__main__":
    main()
