"""How traffic behaves over hours: python -m benchmarks.traffic [MAP...] --maps DIR [--hours H] [--manner M]

The director is stepped alone. A scripted stand-in takes the car's place: it drives on by chance at up to the limit,
follows whoever is on its path, and halts for lights and for crossing traffic. It has no sensors and no chart. All
figures but the crashes are read from the scenes, as a world would show them.
"""

import argparse
import math
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from controllers.vehicle import Command
from routes.geometry import Floats
from routes.map_files import find_map, load_map
from routes.planning import drive_on, random_position
from routes.road_map import RoadMap
from scenarios.director.director import Director
from scenarios.director.traffic.manners import MANNERS
from scenarios.library import MAPS_FOLDER
from scenarios.loading import resolve_scenario
from scenarios.settings import ScenarioSettings
from sensors.road_users import ID, LENGTH, SPEED, WIDTH, YAW, X, Y, Z
from worlds.world import Scene, Truth

STEP = 0.05  # s
DRIVE = 600.0  # s of each seed
SAMPLE_EVERY = 20  # steps
NEAR = 150.0  # m
GRIDLOCK = 120.0  # s at a standstill
FOLLOWING = 2.5  # s, up to which a gap counts as a headway
SETTLED = 2  # samples in a row at the leader's speed


class StandIn:
    def __init__(self, road_map: RoadMap, seed: int) -> None:
        rng = np.random.default_rng(seed)
        start = random_position(road_map, rng)
        while road_map.graph.endless and start.lane not in road_map.graph.endless:
            start = random_position(road_map, rng)
        self.road_map, self.path = road_map, drive_on(road_map, start, 30 * DRIVE, rng).path
        path = self.path
        self._top = np.minimum(np.minimum(path.speed_limit, 100 / 3.6), np.sqrt(2 / (np.abs(path.curvature) + 1e-6)))
        self._lines = [
            (float(path.s[i]), line.signal)
            for line in road_map.stop_lines
            if line.kind == "light"
            for i in np.flatnonzero((path.lane == line.lane) & (np.abs(path.station - line.station) < 0.6))
        ]
        self.s = self.speed = self._acceleration = 0.0

    def truth(self, t: float, scene: Scene) -> Truth:
        i = self.path.index(self.s)
        z, yaw_rate = float(self.path.z[i]), self.speed * float(self.path.curvature[i])
        pose = self.path.pose_at(self.s)
        return Truth(t, pose, z, self.speed, yaw_rate, self._acceleration, 0, 0, scene.road_users, scene.lights, ())

    def decide(self, scene: Scene) -> None:
        path, rows, speed = self.path, scene.road_users, self.speed
        ahead = slice(path.index(self.s + 2), path.index(self.s + 25 + speed + speed**2 / 4) + 1, 3)
        metres = np.maximum(path.s[ahead] - self.s, 0.0)
        wanted = float(np.sqrt(self._top[ahead] ** 2 + 3 * metres).min())
        stops = [path.length - self.s]
        for s, light in self._lines:
            if scene.lights[light] != "green" and speed**2 / 8 < s - self.s - 2.3 < 200:
                stops.append(s - self.s - 3)
        along = rows[:, SPEED, None] * np.cos(rows[:, YAW, None] - path.heading[ahead])
        for seconds in (0.0, 1.5):  # where others are, and where those who cross will be
            x, y = (
                rows[:, axis] + seconds * rows[:, SPEED] * f(rows[:, YAW]) for axis, f in ((X, np.cos), (Y, np.sin))
            )
            on_path = (np.hypot(x[:, None] - path.x[ahead], y[:, None] - path.y[ahead]) < 2.2) & (
                np.abs(rows[:, Z, None] - path.z[ahead]) < 3
            )
            if seconds:
                on_path &= np.abs(along) < 0.8 * rows[:, SPEED, None]
            room = metres - rows[:, LENGTH, None] / 2 - 3 - 0.8 * speed + np.maximum(along, 0) ** 2 / 5
            stops.append(room[on_path].min(initial=math.inf))
        wanted = min(wanted, math.sqrt(4 * max(min(stops), 0.0)))
        self._acceleration = min(max((wanted - speed) / 0.4, -6.0), 1.8)

    def move(self) -> None:
        self.speed = max(self.speed + self._acceleration * STEP, 0.0)
        self.s += self.speed * STEP


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    sums: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    headways: list[float] = field(default_factory=list)
    top_shares: list[float] = field(default_factory=list)
    near: list[int] = field(default_factory=list)
    nearest_pop: float = math.inf
    longest_stand: float = 0.0


class Observer:
    def __init__(self, road_map: RoadMap, tally: Tally, scene: Scene) -> None:
        self._road_map, self._tally, self._rows = road_map, tally, scene.road_users
        self._lanes: dict[float, int] = {}
        self._stood: dict[float, float] = defaultdict(float)
        self._speeds: dict[float, float] = {}
        self._followed: Counter[float] = Counter()
        self._shares: dict[float, list[float]] = defaultdict(list)

    def see_comings_and_goings(self, rows: Floats, truth: Truth) -> None:
        if rows[:, ID].tobytes() != self._rows[:, ID].tobytes():
            for these, those in (rows, self._rows), (self._rows, rows):
                for row in these[~np.isin(these[:, ID], those[:, ID])]:
                    x, y = row[X], row[Y]
                    distance = math.dist((x, y), truth.pose[:2]) - row[LENGTH] / 2
                    self._tally.nearest_pop = min(self._tally.nearest_pop, distance)
        self._rows = rows

    def sample(self, truth: Truth) -> None:
        rows, tally, road_map, period = self._rows, self._tally, self._road_map, SAMPLE_EVERY * STEP
        tally.near.append(int((np.hypot(rows[:, X] - truth.pose.x, rows[:, Y] - truth.pose.y) <= NEAR).sum()))
        tally.sums["present"] += len(rows)
        dx, dy = rows[None, :, X] - rows[:, None, X], rows[None, :, Y] - rows[:, None, Y]
        cos, sin = np.cos(rows[:, YAW, None]), np.sin(rows[:, YAW, None])
        ahead, left = dx * cos + dy * sin, dy * cos - dx * sin
        steady = np.abs(rows[None, :, SPEED] - rows[:, None, SPEED]) < 0.5
        in_line = (ahead > 0) & (np.abs(left) < rows[:, WIDTH, None]) & steady
        gaps = np.where(in_line, ahead - (rows[None, :, LENGTH] + rows[:, None, LENGTH]) / 2, math.inf)
        for row, gap in zip(rows.tolist(), gaps.min(axis=1, initial=math.inf).tolist(), strict=True):
            who, speed = row[ID], row[SPEED]
            self._stood[who] = self._stood[who] + period if speed < 0.5 else 0.0
            tally.longest_stand = max(tally.longest_stand, self._stood[who])
            tally.counts["gridlocked"] += self._stood[who] == GRIDLOCK
            tally.sums["metres"] += speed * period
            is_steady, self._speeds[who] = abs(speed - self._speeds.get(who, 0.0)) < 0.15, speed
            if (at := road_map.locate(row[X], row[Y], row[YAW], row[Z], max_distance=0.0)) is None:
                continue
            lane = road_map.lanes[at.lane]
            beside = [road_map.graph.beside(at.lane, side) for side in (1, -1)] if lane.junction is None else []
            tally.sums["metres beside a lane"] += speed * period * any(other is not None for other in beside)
            before = self._lanes.get(who, at.lane)
            left_behind = {before, *road_map.lanes[before].successors}
            tally.counts["lane changes"] += at.lane not in left_behind and not left_behind.isdisjoint(beside)
            self._lanes[who] = at.lane
            i = lane.path.index(at.station)
            is_free = speed > 5 and abs(lane.path.curvature[i]) * speed**2 < 2.0  # of bends
            follows = speed > 5 and gap < FOLLOWING * speed
            self._followed[who] = self._followed[who] + 1 if follows else 0
            if self._followed[who] >= SETTLED:
                tally.headways.append(gap / speed)
            elif is_free and is_steady and gap > FOLLOWING * speed and lane.path.speed_limit[i] < math.inf:
                self._shares[who].append(speed / lane.path.speed_limit[i])

    def finish(self) -> None:
        self._tally.top_shares += [max(shares) for shares in self._shares.values() if len(shares) >= 2]


def drive(map_path: Path, manner: str, vehicles: int, seed: int, tally: Tally) -> None:
    car = StandIn(load_map(map_path), seed)
    x, y, yaw = car.path.pose_at(0.0)
    start = {"x": x, "y": y, "z": float(car.path.z[0]), "yaw_deg": math.degrees(yaw)}
    values = {"map": str(map_path), "seed": seed, "ego": {"start": start}}
    settings = ScenarioSettings.model_validate(values | {"traffic": {"vehicles": vehicles, "manner": manner}})
    director = Director(resolve_scenario(settings, "traffic", Path()))
    scene = director.start()
    observer, wrecks = Observer(car.road_map, tally, scene), set()
    for step in range(round(DRIVE / STEP)):
        truth = car.truth(step * STEP, scene)
        scene = director.step(truth, Command())
        observer.see_comings_and_goings(scene.road_users, truth)
        if step % 5 == 0:
            car.decide(scene)
        car.move()
        if step % SAMPLE_EVERY == 0:
            observer.sample(truth)
            fleet = director.stage.fleet.vehicles
            fresh = set(fleet["id"][fleet["crashed"]].tolist()) - wrecks
            tally.counts["crashes"] += math.ceil(len(fresh) / 2)
            wrecks |= fresh
    observer.finish()
    tally.sums["own metres"] += car.s


def spread(values: list[float], scale: float, digits: int) -> str:
    if not values:
        return "none"
    return " / ".join(f"{scale * value:.{digits}f}" for value in np.percentile(values, (5, 50, 95)))


def report(name: str, manner: str, vehicles: int, tally: Tally) -> str:
    counts, sums = tally.counts, tally.sums
    rate = 1000 * counts["lane changes"] / max(sums["metres beside a lane"], 1.0)
    cells = (
        f"{name} | {manner} | {sums['own metres'] / 1000:.0f} | {sums['metres'] / 1000:,.0f} | {rate:.2f}",
        f"{spread(tally.headways, 1, 1)} | {spread(tally.top_shares, 100, 0)} | {counts['crashes']}",
        f"{tally.longest_stand:.0f} ({counts['gridlocked']}) | {tally.nearest_pop:.0f}",
        f"{100 * sums['present'] / len(tally.near) / vehicles:.0f}, {100 * np.mean(tally.near) / vehicles:.0f}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["Town04", "Town10HD", "motorway"])
    parser.add_argument("--maps", type=Path, default=Path())
    parser.add_argument("--hours", type=float, default=10.0, help="in all, at least")
    parser.add_argument("--manner", action="append", choices=list(MANNERS))
    parser.add_argument("--vehicles", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args()
    print(
        "| Map | Manner | Car, km | Others, km | Lane changes a km | Headway, s | Speed, % | Crashes "
        f"| Longest stand, s (over {GRIDLOCK:.0f}) | Nearest to come or go, m | Present, within {NEAR:.0f} m, % |"
    )
    manners = options.manner or list(MANNERS)
    drives = math.ceil(options.hours * 3600 / DRIVE / len(options.names) / len(manners))
    for name in options.names:
        for manner in manners:
            tally = Tally()
            for seed in range(options.first_seed, options.first_seed + drives):
                drive(find_map(name, [options.maps, MAPS_FOLDER]), manner, options.vehicles, seed, tally)
            print(report(name, manner, options.vehicles, tally), flush=True)
    print(f"{drives * DRIVE / 60:.0f} simulated minutes a row, in {time.process_time():.0f} s of CPU time")


if __name__ == "__main__":
    main()
