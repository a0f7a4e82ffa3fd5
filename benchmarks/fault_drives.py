"""The drives that the fault benchmarks share."""

import argparse
import json
import shlex
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.api import RunResult, Simulation, load
from routes.planning import drive_on

SCENARIOS = {"town": "demo", "motorway": "motorway"}
TRAFFIC = 12
FIRST_ONSET, ONSET_SPACING = 9.0, 7.3  # s; each seed meets its fault at another place
SEEDS_BEFORE_REPEAT = 10


class Drive(NamedTuple):
    scenario: str
    settings: dict[str, object]

    def command(self) -> str:
        """The command that repeats it."""
        settings = (f"--set {shlex.quote(f'{key}={_toml(value)}')}" for key, value in self.settings.items())
        return f"layby run {self.scenario} {' '.join(settings)}"

    def steps(self) -> Iterator[Simulation]:
        with Simulation(load(self.scenario, self.settings), record=False) as simulation:
            while not simulation.finished:
                simulation.step()
                yield simulation

    def run(self) -> RunResult:
        with Simulation(load(self.scenario, self.settings), record=False) as simulation:
            return simulation.run()


def faulty_drive(place: str, kinds: Sequence[str], seed: int, gap: float = 0.0, **more: object) -> Drive:
    """The faults come `gap` seconds apart. Weak brakes show only in use, so they come with a reason to brake."""
    onset = onset_of(seed)
    faults = [{"kind": kind, "at": onset + gap * order} for order, kind in enumerate(kinds)]
    settings = {"seed": seed, "duration": onset + 150, "traffic.vehicles": TRAFFIC, "faults": faults}
    if place == "motorway" and "brake_fade" in kinds:
        settings["events"] = [{"kind": "speed_zone", "at": place_reached(place, onset + 12), "speed_kmh": 60}]
    return Drive(SCENARIOS[place], settings | more)


def onset_of(seed: int) -> float:
    return round(FIRST_ONSET + ONSET_SPACING * ((seed - 1) % SEEDS_BEFORE_REPEAT), 2)


def place_reached(place: str, seconds: float) -> dict[str, float]:
    """Where the car would be after so long at its cruise speed."""
    scenario = load(SCENARIOS[place])
    mission, distance = scenario.mission, seconds * scenario.mission.cruise_speed
    route = mission.route or drive_on(
        scenario.road_map, mission.start_position, distance + 10, np.random.default_rng(0)
    )
    x, y, _ = route.path.pose_at(distance)
    return {"x": round(x, 1), "y": round(y, 1)}


def complaints(result: RunResult) -> str:
    return "; ".join(f"{each.rule} at {each.t:g} s: {each.detail}" for each in result.violations[:3]) or result.outcome


def add_place_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--places", nargs="+", choices=list(SCENARIOS), default=list(SCENARIOS))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}={_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_toml, value)) + "]"
    return json.dumps(value)
