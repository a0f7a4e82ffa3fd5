"""A car that does exactly what a test says, so that each rule can be broken by itself. It drives east."""

import math
from pathlib import Path

import numpy as np

from controllers.vehicle import Command
from routes.geometry import Pose
from scenarios.faults.settings import Fault
from scenarios.judge.judge import Judge
from scenarios.judge.moment import Moment
from scenarios.loading import resolve_scenario
from scenarios.settings import ScenarioSettings
from sensors.road_users import KINDS, SIZES, SPEED, X, no_road_users
from statecharts.files.validation import validate
from worlds.world import Truth

STEP = 0.05

# The south street of the bundled town has a junction at x = 180, and bays from 222 to 259 and from 282 to 319.
LANE, BAY = -1.75, -4.9
INTO_THE_BAY = BAY - LANE


class ScriptedCar:
    def __init__(self, x=200.0, y=LANE, speed=3.0, map="town", ego=None, **settings):
        ego = {"start": {"x": x, "y": y}, "speed_kmh": max(speed * 7.2, 20), **(ego or {})}
        table = validate(ScenarioSettings, {"map": map, "ego": ego, **settings})
        self.scenario = resolve_scenario(table, "scripted", Path())
        self.judge = Judge(self.scenario, table.vehicle.describe())
        self.x, self.y, self.yaw, self.speed, self.steps = x, y, 0.0, speed, 0
        self.command, self.energy_wh, self.grip = Command(), 1000.0, 1.0
        self.faults, self.lights, self.contacts, self.others = [], {}, (), no_road_users()

    @property
    def t(self):
        return self.steps * STEP

    @property
    def broken(self):
        return sorted({violation.rule for violation in self.judge.violations})

    @property
    def verdict(self):
        return self.judge.outcome, self.broken

    def meet(self, kind, x, y, speed=0.0):
        number = KINDS.index(kind)
        self.others = np.vstack((self.others, [len(self.others) + 1, number, x, y, 0, 0, speed, *SIZES[number]]))
        return self

    def do(self, **command):
        self.command = self.command._replace(**command)
        return self

    def alarm(self, name):
        return self.do(alarms=(*self.command.alarms, name))

    def inject(self, kind, **settings):
        self.faults.append(Fault(kind=kind, at=self.t, **settings))
        return self

    def fail(self, kind="ddt_flag", alarm=None, **settings):
        """A fault that is found at once, and answered with the hazard lights."""
        if alarm:
            self.alarm(alarm)
        return self.inject(kind, **settings).do(hazard=True)

    def go(self, seconds, acceleration=0.0, sideways=0.0):
        first_y, count = self.y, round(seconds / STEP)
        for step in range(1, count + 1):
            if self.judge.outcome:
                break
            self._show()
            self.speed = max(self.speed + acceleration * STEP, 0.0)
            y = first_y + sideways * (1 - math.cos(math.pi * step / count)) / 2
            if self.speed:
                self.yaw = math.atan2(y - self.y, self.speed * STEP)
            self.x, self.y, self.steps = self.x + self.speed * STEP, y, self.steps + 1
            self.others = self.others.copy()
            self.others[:, X] += self.others[:, SPEED] * STEP
        return self

    def go_to(self, x):
        return self.go((x - self.x) / self.speed)

    def move_over(self, sideways=INTO_THE_BAY, notice=3.0, seconds=5.0):
        self.do(indicator="left" if sideways > 0 else "right").go(notice)
        return self.go(seconds, sideways=sideways).do(indicator="")

    def halt(self, deceleration=2.0):
        return self.go(self.speed / deceleration + 2 * STEP, -deceleration)

    def stop(self, deceleration=2.0):
        return self.do(parked=True).halt(deceleration).go(4.0)

    def park(self, **move):
        return self.go_to(217).move_over(**move).stop()

    def _show(self):
        pose = Pose(self.x, self.y, self.yaw)
        truth = Truth(self.t, pose, 0.0, self.speed, 0.0, 0.0, 0.0, 0.0, self.others, self.lights, self.contacts)
        self.judge.observe(Moment(truth, self.command, self.faults, self.energy_wh, self.grip))
