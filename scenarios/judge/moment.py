"""What the judge is shown, and what it finds."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from controllers.vehicle import Command
from scenarios.faults.settings import Fault
from worlds.world import Truth

Outcome = Literal["arrived", "shoulder_stop", "in_lane_stop", "straight_stop", "collision", "timeout", "aborted"]
STOPS = ("shoulder_stop", "in_lane_stop", "straight_stop")

STANDSTILL = 0.1  # m/s
INSTANT = 1e-6  # s; times nearer than this are the same
SAME_LEVEL = 3.0  # m of height, beyond which two things are on different roads


class Moment(NamedTuple):
    """One step. Of the driver it holds only what it did and announced, never what it believes."""

    truth: Truth
    command: Command
    states: tuple[str, ...] = ()
    faults: Sequence[Fault] = ()  # all that were or will be injected
    alarms: Mapping[str, object] = {}  # by name, all that the monitors have raised so far
    failure_declared: bool = False
    energy_wh: float = float("inf")


class Violation(NamedTuple):
    rule: str
    t: float
    detail: str
