"""Runs the director with a puppet in place of our car, which goes along its route exactly as a test says."""

import math
from pathlib import Path

import numpy as np

from controllers.vehicle import Command
from routes.geometry import box_separation
from routes.map_files import find_map, load_map
from routes.planning import plan_route
from scenarios.director.director import Director
from scenarios.director.lane_walks import position_along, walk
from scenarios.director.traffic.fleet import Entrant
from scenarios.director.traffic.records import BACKGROUND
from scenarios.library import MAPS_FOLDER
from scenarios.loading import resolve_scenario
from scenarios.settings import ScenarioSettings
from sensors.road_users import CAR, ID, LENGTH, SIZES, SPEED, WIDTH, YAW, X, Y, Z
from worlds.world import Truth

STEP = 0.05


def point(pose):
    return {"x": pose[0], "y": pose[1]}


def make_scenario(folder=Path(), **settings):
    return resolve_scenario(ScenarioSettings.model_validate(settings), "test", folder)


def box(row):
    return row[X], row[Y], row[YAW], row[LENGTH], row[WIDTH]


class Rig:
    def __init__(self, scenario):
        self.scenario, self.director = scenario, Director(scenario)
        mission = scenario.mission
        self.path = mission.route.path if mission.route else None
        self.t, self.s, self.offset, self.speed = 0.0, 0.0, 0.0, mission.initial_speed
        self.pose, self.z = mission.start, self.director.stage.car.z
        self.command = Command()
        self.scene = self.director.start()
        self.scenes = [self.scene]

    @property
    def users(self):
        return self.scene.road_users

    def add(self, x, y, speed, role=BACKGROUND, kind=CAR):
        """One more driver of the scenario's manner, who wants to go at this speed. Returns its id."""
        at = self.scenario.road_map.locate(x, y)._replace(offset=0.0)
        return self.director.stage.add(Entrant(role, at, speed, speed, kind=kind, size=SIZES[kind]))

    def step(self, speed=0.0, offset=None, rate=math.inf):
        """Moves the puppet on, its speed changing towards `speed` by at most `rate` m/s²."""
        truth = Truth(self.t, self.pose, self.z, self.speed, 0.0, 0.0, 0.0, 0.0, self.users, self.scene.lights, ())
        self.scene = self.director.step(truth, self.command)
        self.scenes.append(self.scene)
        self.t += STEP
        self.speed = min(max(speed, self.speed - rate * STEP), self.speed + rate * STEP)
        self.offset = self.offset if offset is None else offset
        if self.path and (self.speed or offset is not None):
            self.s += self.speed * STEP
            self.pose, self.z = self.path.pose_at(self.s, self.offset), self.path.z[self.path.index(self.s)]

    def run(self, seconds, speed=0.0):
        for _ in range(round(seconds / STEP)):
            self.step(speed)
        return self

    def clearance(self):
        """The least gap between the puppet and anyone else."""
        car, users = (*map(float, self.pose), 4.6, 1.85), self.users
        near = users[
            (np.hypot(users[:, X] - self.pose.x, users[:, Y] - self.pose.y) < 15) & (abs(users[:, Z] - self.z) < 3)
        ]
        return min((box_separation(car, box(row)) for row in near), default=math.inf)

    def touching_pairs(self, every=2):
        found = set()
        for scene in self.scenes[::every]:
            rows = scene.road_users
            near = np.hypot(*(rows[:, None, axis] - rows[None, :, axis] for axis in (X, Y))) < 5
            for i, j in zip(*np.nonzero(np.triu(near, 1)), strict=True):
                if abs(rows[i, Z] - rows[j, Z]) < 3 and box_separation(box(rows[i]), box(rows[j])) <= 0:
                    found.add((int(rows[i, ID]), int(rows[j, ID])))
        return found

    def histories(self):
        """Each road user's rows by id, with the time as a last column."""
        rows = np.concatenate(
            [np.column_stack((s.road_users, np.full(len(s.road_users), i * STEP))) for i, s in enumerate(self.scenes)]
        )
        rows = rows[np.argsort(rows[:, ID], kind="stable")]
        parts = np.split(rows, np.flatnonzero(np.diff(rows[:, ID])) + 1)
        return {int(part[0, ID]): part for part in parts if len(part)}

    def hardest_braking(self):
        return max(
            (-np.diff(rows[:, SPEED]).min() / STEP for rows in self.histories().values() if len(rows) > 1), default=0
        )


# On the bundled `rural` map: x, y and yaw of a start, and of a goal where it does not lie 600 m on.
ROADS = {
    "straight": [(50, 0, 0)],
    "left bend": [(950, 0, 0)],  # 250 m on
    "right bend": [(250, 0, math.pi)],
    "right turn": [(700, 200, -math.pi / 2), (500, 0, math.pi)],  # 190 m on
    "turn past a yield sign": [(700, 360, math.pi / 2), (780, 560, 0)],
    "left turn": [(700, 200, -math.pi / 2), (900, 0, 0)],
}


def hazard_scenario(kind, road="straight", trigger=150.0, folder=Path(), settings=None, **parameters):
    """A hazard whose trigger is so far along one of ROADS."""
    road_map = load_map(find_map("rural", [folder, MAPS_FOLDER]))
    ends = [road_map.locate(*pose, max_distance=60) for pose in ROADS[road]]
    if len(ends) == 1:
        ends.append(position_along(walk(road_map, ends[0], 600), 600)[0])
    path = plan_route(road_map, ends).path
    ego = {"start": point(path.pose_at(0)), "goal": point(path.pose_at(path.length)), "speed_kmh": 50}
    hazard = {"type": kind, "at": point(path.pose_at(trigger)), **parameters}
    return make_scenario(folder, map="rural", ego=ego, hazards=[hazard], **(settings or {}))
