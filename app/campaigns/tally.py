"""The figures of a campaign, gathered one record at a time."""

from array import array
from collections import defaultdict
from typing import Any

from app.campaigns.counts import Count
from app.campaigns.fault_tally import FaultTally, first_of
from app.campaigns.job import RunRecord
from app.campaigns.judge_tally import JudgeTally
from app.campaigns.stop_tally import StopTally
from scenarios.faults.kinds import FAULT_KINDS

CONFIDENCE = 0.95
NO_FAULT = "none"
LISTED_APART = "steering_stuck"  # with it, no chart can keep the car in its lane


def failure_rate_bound(failures: int, runs: int) -> float:
    """Clopper and Pearson's exact one-sided bound: the true rate is below it, with CONFIDENCE."""
    from scipy.special import betaincinv

    return float(betaincinv(failures + 1, runs - failures, CONFIDENCE)) if failures < runs else 1.0


class Tally:
    def __init__(self) -> None:
        self.count, self.able_to_steer, self.stops, self.judged = Count(), Count(), StopTally(), JudgeTally()
        self.faults: dict[str, FaultTally] = defaultdict(FaultTally)
        self.maps: dict[str, Count] = defaultdict(Count)
        self.credits: set[str] = set()
        self.failed_runs, self.inconclusive_runs, self.excused_runs = array("q"), array("q"), array("q")
        self.simulated = 0.0

    def add(self, record: RunRecord) -> None:
        fault, place = self.faults[record.fault or NO_FAULT], self.maps[record.map]
        for counter in (self.count, self.stops, self.judged, fault, place):
            counter.add(record)
        if all(each.kind != LISTED_APART for each in record.faults):
            self.able_to_steer.add(record)
        self.credits.add(record.credit)
        self.simulated += record.duration
        if not record.passed:
            (self.failed_runs if record.verdict == "fail" else self.inconclusive_runs).append(record.run)
        if record.collision and record.collision.excused:
            self.excused_runs.append(record.run)

    def figures(self) -> dict[str, Any]:
        order = {kind: place for place, kind in enumerate(FAULT_KINDS)}
        faults = sorted(self.faults, key=lambda kind: (order.get(first_of(kind), len(order)), kind))
        return _with_rate(self.count) | {
            "confidence": CONFIDENCE,
            f"without_{LISTED_APART}": _with_rate(self.able_to_steer),
            **self.stops.figures(),
            **self.judged.figures(),
            "simulated_s": round(self.simulated, 2),
            "maps": {name: count.figures() for name, count in self.maps.items()},
            "faults": {kind: self.faults[kind].figures(kind) for kind in faults},
            "credits": sorted(self.credits - {""}),
        }


def _with_rate(count: Count) -> dict[str, Any]:
    """An inconclusive run tested nothing, so it must not make the rate or its bound look better."""
    failed, conclusive = count.verdicts["fail"], count.runs - count.verdicts["inconclusive"]
    return count.figures() | {
        "conclusive": conclusive,
        "failure_rate": round(failed / conclusive, 6) if conclusive else None,
        "failure_rate_bound": round(failure_rate_bound(failed, conclusive), 6),
    }
