"""What the judge is shown, and what it finds."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from controllers.vehicle import Command
from scenarios.faults.settings import Fault
from worlds.world import Truth

Verdict = Literal["pass", "fail", "inconclusive"]
Outcome = Literal["arrived", "shoulder_stop", "in_lane_stop", "straight_stop", "collision", "timeout", "aborted"]
STOPS = ("shoulder_stop", "in_lane_stop", "straight_stop")

STANDSTILL = 0.1  # m/s
INSTANT = 1e-6  # s; times nearer than this are the same
SAME_LEVEL = 3.0  # m of height, beyond which two things are on different roads


class Moment(NamedTuple):
    """One step. Of the driver it holds only the command, never what the driver believes or which state it is in."""

    truth: Truth
    command: Command
    faults: Sequence[Fault] = ()  # all that were or will be injected
    energy_wh: float = math.inf
    grip: float = 1.0  # the tyres' coefficient of friction

    @property
    def visibility(self) -> float:
        t = self.truth.t
        return min((f.size for f in self.faults if f.kind == "fog" and f.is_active(t)), default=math.inf)


class Violation(NamedTuple):
    rule: str
    t: float
    detail: str
