"""The monitors raise nothing without a fault. A chart may still raise `ddt_flag` itself."""

from scenarios.faults.kinds import FAULT_KINDS
from scenarios.judge.case import Case, Rule
from scenarios.judge.moment import Moment

AFTERMATH = 10.0  # s after a fault has ended in which it may still set a monitor off


class FalseAlarm(Rule):
    name = "false_alarm"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._heard: set[str] = set()

    def each_step(self, moment: Moment) -> str | None:
        if len(moment.alarms) == len(self._heard):
            return None
        fresh = sorted(set(moment.alarms) - self._heard)
        self._heard.update(fresh)
        causes = (fault for fault in self.case.failure.begun if not FAULT_KINDS[fault.kind].reported)
        if any(moment.truth.t <= fault.until + AFTERMATH for fault in causes):
            return None
        return f"The monitors raised {' and '.join(fresh)} with no fault to cause it."
