"""Steps a second beside highway-env, in one process on one core, and where a step's time goes.

pip install -e ".[bench]"; python -m benchmarks.beside_highway_env
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from app.api import Simulation, load

VEHICLES = 20
ASKED_FOR = 22  # of Layby, in which some are always leaving; 20 are then there on average
RATE = 20  # Hz
ROUNDS = 5
LAYBY_STEPS, HIGHWAY_STEPS, WARM_UP_STEPS = 4000, 400, 100
KEEP_LANE = 1  # highway-env's idle action

PARTS = {
    "world and sensor models": "world.step",
    "director": "director.step",
    "faults": "injector.on_readings",
    "driver, all told": "driver.step",
    "  of which perception": "driver.perception.update",
    "  of which chart and its slots": "chart.process",
    "judge": "judge.observe",
    "recorder": "recorder.record",
}


def motorway(seed: int) -> Simulation:
    """The full chart, the 3D lidar and the recorder are on, as in any run."""
    run = Simulation(load("motorway", {"faults": [], "traffic.vehicles": ASKED_FOR, "duration": 3600}, seed=seed))
    for _ in range(WARM_UP_STEPS):
        run.step()
    return run


def layby_rate(seed: int) -> tuple[float, float]:
    """Steps a second of CPU, and the mean number of other vehicles."""
    with motorway(seed) as run:
        began, vehicles = time.process_time(), 0
        for _ in range(LAYBY_STEPS):
            run.step()
            vehicles += len(run.truth.road_users)
        return LAYBY_STEPS / (time.process_time() - began), vehicles / LAYBY_STEPS


def highway_rate(seed: int) -> float:
    """Only its steps are timed, and not the resets after a crash."""
    import gymnasium
    import highway_env

    gymnasium.register_envs(highway_env)
    config = {
        "vehicles_count": VEHICLES,
        "simulation_frequency": RATE,
        "policy_frequency": RATE,
        "observation": {"type": "LidarObservation", "cells": 64},
    }
    environment, seconds = gymnasium.make("highway-v0", config=config), 0.0
    environment.reset(seed=seed)
    for _ in range(HIGHWAY_STEPS):
        began = time.process_time()
        *_, crashed, over, _ = environment.step(KEEP_LANE)
        seconds += time.process_time() - began
        if crashed or over:
            environment.reset()
    return HIGHWAY_STEPS / seconds


def profile() -> None:
    seconds: Counter[str] = Counter()

    def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            began = time.process_time()
            result = function(*arguments)
            seconds[part] += time.process_time() - began
            return result

        return call

    with motorway(seed=1) as run:
        for part, path in {"whole step": "step", **PARTS}.items():
            *owners, method = path.split(".")
            owner = run
            for name in owners:
                owner = getattr(owner, name)
            setattr(owner, method, timed(part, getattr(owner, method)))
        for _ in range(LAYBY_STEPS):
            run.step()
    for part in (*PARTS, "whole step"):
        print(f"{part:32}{seconds[part] / LAYBY_STEPS * 1e6:6.0f} µs")


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    rounds = [(*layby_rate(seed), highway_rate(seed)) for seed in range(1, ROUNDS + 1)]
    ours, vehicles, theirs = (statistics.median(column) for column in zip(*rounds, strict=True))
    print(f"Layby:       {ours:7,.0f} steps a second, with {vehicles:.1f} other vehicles")
    print(f"highway-env: {theirs:7,.0f} steps a second, with {VEHICLES}")
    print(f"Ratio:       {ours / theirs:7.1f}\n")
    profile()


if __name__ == "__main__":
    main()
