"""What has gone wrong in a run so far, when the car knew, and what it can therefore still do."""

import math

from scenarios.faults.kinds import FAULT_KINDS
from scenarios.faults.settings import Fault
from scenarios.judge.moment import INSTANT, STANDSTILL, Moment
from worlds.world import Truth

LIDAR_FAULTS = frozenset({"lidar_blackout", "lidar_freeze", "lidar_noise"})
REPORTED_BUDGET = FAULT_KINDS["ddt_flag"].search_budget
TIME_TO_STOP = 60.0  # s that a fallback gets beyond its search budget


class Failure:
    def __init__(self) -> None:
        self.begun: list[Fault] = []  # injected so far; an empty battery counts as a loss of propulsion
        self.unfound: list[Fault] = []
        self.out_of_energy = False
        self.found_at: dict[Fault, float] = {}
        self.last_found = -math.inf
        self.kinds: set[str] = set()  # of the faults found, and of others at work that are large enough to matter
        self.detection: Truth | None = None  # the step in which the fallback was due to begin
        self.stop: Truth | None = None  # the step in which it came to rest, parked
        self.distance = 0.0  # driven from detection to the stop
        self._search_ends = math.inf
        self._seen: set[int] = set()
        self._last_t = 0.0

    def update(self, moment: Moment) -> None:
        truth = moment.truth
        self._follow_faults(moment)
        if self.detection is None:
            if moment.command.alarms or self.found_at:
                self.detection = truth
        elif self.stop is None:
            self.distance += truth.speed * (truth.t - self._last_t)
        if self.detection and self.stop is None and truth.speed < STANDSTILL and moment.command.parked:
            self.stop = truth
        self._last_t = truth.t

    @property
    def onset(self) -> float | None:
        """When the fault came that began the fallback. One that the driver declared by itself came when it did so."""
        if self.detection is None:
            return None
        t = self.detection.t
        causes = [fault for fault, found in self.found_at.items() if found <= t]
        return min((fault.at for fault in causes or self.begun if causes or fault.is_active(t)), default=t)

    @property
    def search_ends(self) -> float:
        """When the search for a refuge must be over."""
        return min(self._search_ends, self.detection.t + REPORTED_BUDGET) if self.detection else math.inf

    @property
    def deadline(self) -> float:
        return self.search_ends + TIME_TO_STOP

    @property
    def can_steer(self) -> bool:
        return "steering_stuck" not in self.kinds

    @property
    def can_drive(self) -> bool:
        return "propulsion_loss" not in self.kinds

    @property
    def is_blind(self) -> bool:
        """With the lidar and the object list both lost."""
        lost = {fault.kind for fault in self.found_at}
        return "objects_blackout" in lost and not lost.isdisjoint(LIDAR_FAULTS)

    def found(self, kind: str) -> Fault | None:
        return next((fault for fault in self.found_at if fault.kind == kind), None)

    def _follow_faults(self, moment: Moment) -> None:
        t = moment.truth.t
        for index, fault in enumerate(moment.faults if len(moment.faults) > len(self._seen) else ()):
            if fault.at <= t + INSTANT and index not in self._seen:
                self._seen.add(index)
                self._begin(fault)
        if moment.energy_wh <= 0 and not self.out_of_energy:
            self.out_of_energy = True
            self._begin(Fault(kind="propulsion_loss", at=t))
        if not self.unfound:
            return
        for fault in tuple(self.unfound):
            kind = FAULT_KINDS[fault.kind]
            if fault.is_active(t) if kind.reported else any(name in moment.command.alarms for name in kind.findings):
                self.unfound.remove(fault)
                self.found_at[fault] = self.last_found = t
                self._search_ends = min(self._search_ends, t + kind.search_budget)
        self.kinds = {fault.kind for fault in (*self.found_at, *(f for f in self.unfound if self.matters(f, t)))}

    def _begin(self, fault: Fault) -> None:
        self.begun.append(fault)
        self.unfound.append(fault)

    @staticmethod
    def matters(fault: Fault, t: float) -> bool:
        """Whether it is at work, and too large to be ridden through."""
        return fault.is_active(t) and FAULT_KINDS[fault.kind].matters(fault.size)
