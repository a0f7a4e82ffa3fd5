"""The cost of a step with 0, 20 and 200 vehicles: python -m benchmarks.traffic_cost [MAP X Y]"""

import sys
import time
from pathlib import Path

from app.api import Simulation
from controllers.vehicle import Command
from scenarios.director.director import Director
from scenarios.loading import resolve_scenario
from scenarios.settings import ScenarioSettings
from worlds.world import Truth

VEHICLES = (0, 20, 50, 100, 200)
STEPS = 600


def measure(place: list[str], vehicles: int) -> tuple[float, float, float]:
    """The mean number of road users, and CPU microseconds for a whole step and for the director's part."""
    map_name, x, y = place
    values = {"map": map_name, "ego": {"start": {"x": float(x), "y": float(y)}}, "traffic": {"vehicles": vehicles}}
    scenario = resolve_scenario(ScenarioSettings.model_validate(values), "traffic", Path())
    steps: list[tuple[Truth, Command]] = []
    with Simulation(scenario) as run:
        run.step()
        began = time.process_time()
        while len(steps) < STEPS and not run.finished:
            steps.append((run.truth, run.command))
            run.step()
        whole = time.process_time() - began
    director = Director(scenario)  # given the same drive, it stages the same traffic
    director.start()
    began = time.process_time()
    present = sum(len(director.step(truth, command).road_users) for truth, command in steps)
    own = time.process_time() - began
    return present / len(steps), 1e6 * whole / len(steps), 1e6 * own / len(steps)


def main() -> None:
    place = sys.argv[1:] or ["town", "230", "134.75"]
    measure(place, VEHICLES[1])  # loads the compiled code
    print(f"{'asked':>6} {'present':>8} {'step µs':>8} {'director µs':>12}")
    for vehicles in VEHICLES:
        present, whole, own = measure(place, vehicles)
        print(f"{vehicles:6} {present:8.1f} {whole:8.0f} {own:12.0f}", flush=True)


if __name__ == "__main__":
    main()
