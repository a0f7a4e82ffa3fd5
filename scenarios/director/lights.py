"""Light cycles. The phases of a group take turns: green, amber, then red for all while the junction clears."""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from routes.road_map import RoadMap
from scenarios.director.traffic.records import AMBER, GREEN, RED
from sensors.readings import LightColour

GREEN_TIME = 10.0  # s
BUSY_GREEN_TIME = 7.0  # s, with three phases or more
ALL_RED_TIME = 2.0  # s
MIN_AMBER_TIME = 3.0  # s
REACTION_TIME = 1.0  # s
BRAKING = 2.5  # m/s²; whoever can't stop at this is over the line before red

_CODES = {"green": GREEN, "amber": AMBER, "red": RED}

Interval = tuple[float, list[str], LightColour]  # for so long these lights show this colour


class Lights:
    """`timed` gives the red and green times of lights that a scenario adds; `speed` stands in where no limit is set."""

    def __init__(
        self, road_map: RoadMap, timed: Mapping[str, tuple[float, float]], speed: float, rng: random.Random
    ) -> None:
        signals = [signal for signal in road_map.signals.values() if signal.kind == "light"]
        self.index = {signal.id: i for i, signal in enumerate(signals)}
        self.colours: dict[str, LightColour] = dict.fromkeys(self.index, "red")
        self.codes = np.full(len(signals), RED)
        amber = _amber_times(road_map, speed)
        groups: dict[tuple[str | None, str], dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        for signal in signals:
            if signal.id not in timed:
                groups[signal.group, signal.id if signal.group is None else ""][signal.phase].append(signal.id)
        self._cycles = [_take_turns([phases[key] for key in sorted(phases)], amber) for phases in groups.values()]
        starts = [-rng.uniform(0, sum(interval[0] for interval in cycle)) for cycle in self._cycles]
        for light, (red, green) in timed.items():
            self._cycles.append([(red, [light], "red"), (green, [light], "green"), (amber[light], [light], "amber")])
            starts.append(0.0)
        self._changes = sorted((start, cycle, 0) for cycle, start in enumerate(starts))
        self.advance(0.0)

    def advance(self, t: float) -> None:
        t += 1e-9
        if not self._changes or self._changes[0][0] > t:
            return
        self.colours = dict(self.colours)  # earlier scenes keep theirs
        while self._changes[0][0] <= t:
            at, cycle, position = self._changes[0]
            duration, lights, colour = self._cycles[cycle][position]
            for light in lights:
                self.colours[light], self.codes[self.index[light]] = colour, _CODES[colour]
            heapq.heapreplace(self._changes, (at + duration, cycle, (position + 1) % len(self._cycles[cycle])))


def _take_turns(phases: list[list[str]], amber: Mapping[str, float]) -> list[Interval]:
    green = GREEN_TIME if len(phases) < 3 else BUSY_GREEN_TIME
    red = ALL_RED_TIME if len(phases) > 1 else GREEN_TIME
    cycle: list[Interval] = []
    for lights in phases:
        cycle += [
            (green, lights, "green"),
            (max(amber[light] for light in lights), lights, "amber"),
            (red, lights, "red"),
        ]
    return cycle


def _amber_times(road_map: RoadMap, default_speed: float) -> dict[str, float]:
    times: dict[str, float] = defaultdict(lambda: MIN_AMBER_TIME)
    for line in road_map.stop_lines:
        path = road_map.lanes[line.lane].path
        limit = float(path.speed_limit[path.index(line.station - 50) : path.index(line.station) + 1].max())
        speed = limit if limit < math.inf else default_speed
        times[line.signal] = max(times[line.signal], round(REACTION_TIME + speed / (2 * BRAKING), 1))
    return times
