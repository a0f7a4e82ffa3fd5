"""A run's result, as `result.json` holds it."""

import json

from pydantic import BaseModel, ConfigDict

from scenarios.judge.moment import Outcome

FORMAT = 1


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Violation(Record):
    rule: str
    t: float
    detail: str


class Ego(Record):
    length: float
    width: float


class Fallback(Record):
    fault_at: float
    detected_at: float
    stopped_at: float | None
    distance: float  # m driven since detection
    refuges_skipped: int
    reason: str = ""  # the driver's own account of which stop it chose, and why


class InjectedFault(Record):
    kind: str
    at: float
    duration: float | None
    magnitude: float | None
    detected_at: float | None


class Finding(Record):
    """What a health monitor raised."""

    name: str
    subsystem: str
    t: float
    detail: str


class LogLine(Record):
    t: float
    text: str


class Drive(Record):
    time: float = 0.0
    distance: float = 0.0
    energy_used_wh: float = 0.0
    energy_left_wh: float = 0.0
    tickets: int = 0  # from speed radars
    left_lane_kmh: float | None = None  # the speed at which a car with stuck steering left its lane


class Fps(Record):
    mean: float = 0.0
    min: float = 0.0
    max: float = 0.0
    std: float = 0.0


class Timing(Record):
    steps: int = 0
    wall_s: float = 0.0
    cpu_s: float = 0.0
    steps_per_s: float = 0.0
    fps: Fps


class RunResult(Record):
    format: int = FORMAT
    scenario: str
    seed: int
    world: str
    passed: bool
    outcome: Outcome
    violations: list[Violation]
    ego: Ego
    fallback: Fallback | None
    timing: Timing
    map: str = ""
    chart: str = ""
    credit: str = ""  # for the map
    faults: list[InjectedFault] = []
    findings: list[Finding] = []
    drive: Drive
    log: list[LogLine] = []  # the last of the chart's <log> output
    error: str = ""  # why the run was aborted
    warnings: list[str] = []  # about the scenario

    @property
    def broken_rules(self) -> list[str]:
        return list(dict.fromkeys(violation.rule for violation in self.violations))

    def to_json(self) -> str:
        """In ASCII, which survives any console's code page."""
        return json.dumps(self.model_dump(mode="json"), indent=2)
