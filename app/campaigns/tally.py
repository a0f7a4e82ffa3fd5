"""The figures of a campaign, gathered one record at a time."""

from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.campaigns.job import RunRecord
from scenarios.faults.kinds import FAULT_KINDS

CONFIDENCE = 0.95
MAGNITUDE_BANDS = 8
NO_FAULT = "none"
LISTED_APART = "steering_stuck"  # with it, no chart can keep the car in its lane


def failure_rate_bound(failures: int, runs: int) -> float:
    """Clopper and Pearson's exact one-sided bound: the true rate is below it, with CONFIDENCE."""
    from scipy.special import betaincinv

    return float(betaincinv(failures + 1, runs - failures, CONFIDENCE)) if failures < runs else 1.0


@dataclass
class Count:
    runs: int = 0
    passed: int = 0
    outcomes: Counter[str] = field(default_factory=Counter)

    def add(self, record: RunRecord) -> None:
        self.runs += 1
        self.passed += record.passed
        self.outcomes[record.outcome] += 1

    def figures(self) -> dict[str, Any]:
        return {"runs": self.runs, "passed": self.passed, "outcomes": dict(sorted(self.outcomes.items()))}

    def with_rate(self) -> dict[str, Any]:
        failed = self.runs - self.passed
        rate, bound = failed / max(self.runs, 1), failure_rate_bound(failed, self.runs)
        return self.figures() | {"failure_rate": round(rate, 6), "failure_rate_bound": round(bound, 6)}


class FaultTally:
    def __init__(self) -> None:
        self.count = Count()
        self.by_map: dict[str, Count] = defaultdict(Count)
        self.measures = {name: array("d") for name in ("detection_time", "stopping_time", "stopping_distance")}
        self.magnitudes, self.failing_magnitudes = array("d"), array("d")

    def add(self, record: RunRecord) -> None:
        self.count.add(record)
        self.by_map[record.map].add(record)
        for name, values in self.measures.items():
            if (value := getattr(record, name)) is not None:
                values.append(value)
        if record.faults and (magnitude := record.faults[0].magnitude) is not None:
            self.magnitudes.append(abs(magnitude))
            if not record.passed:
                self.failing_magnitudes.append(abs(magnitude))

    def figures(self, kind: str) -> dict[str, Any]:
        figures = self.count.figures() | {name: _spread(values) for name, values in self.measures.items()}
        figures["maps"] = {name: count.figures() for name, count in self.by_map.items()}
        return figures | {"magnitude": self._by_magnitude(kind) if self.magnitudes else None}

    def _by_magnitude(self, kind: str) -> dict[str, Any]:
        """From the mildest to the worst. Left and right count alike."""
        meaning = FAULT_KINDS[_first_of(kind)].magnitude
        assert meaning
        tried, failing = np.array(self.magnitudes), np.array(self.failing_magnitudes)
        sizes = np.unique(tried)[:: -1 if meaning.less_is_worse else 1]
        bands = [
            {
                "from": band[0].item(),
                "to": band[-1].item(),
                "runs": int(np.isin(tried, band).sum()),
                "failed": int(np.isin(failing, band).sum()),
            }
            for band in np.array_split(sizes, min(len(sizes), MAGNITUDE_BANDS))
        ]
        first = next(iter(sizes[np.isin(sizes, failing)].tolist()), None)
        return {"meaning": meaning.meaning, "unit": meaning.unit, "begins_to_fail_at": first, "bands": bands}


class Tally:
    def __init__(self) -> None:
        self.count, self.able_to_steer, self.shoulder_allowed, self.shoulder_on_map = Count(), Count(), Count(), Count()
        self.faults: dict[str, FaultTally] = defaultdict(FaultTally)
        self.maps: dict[str, Count] = defaultdict(Count)
        self.rules: Counter[str] = Counter()
        self.credits: set[str] = set()
        self.failed_runs = array("q")
        self.simulated = 0.0

    def add(self, record: RunRecord) -> None:
        for count in (self.count, self.faults[record.fault or NO_FAULT], self.maps[record.map]):
            count.add(record)
        self.rules.update(record.rules)
        self.credits.add(record.credit)
        self.simulated += record.duration
        kinds = {fault.kind for fault in record.faults}
        if not record.passed:
            self.failed_runs.append(record.run)
        if LISTED_APART not in kinds:
            self.able_to_steer.add(record)
        allows = all(FAULT_KINDS[kind].expected_stop == "shoulder_stop" for kind in kinds)
        blind = "objects_blackout" in kinds and any(kind.startswith("lidar_") for kind in kinds)
        if record.fallback and record.map_has_refuges and allows and not blind:
            self.shoulder_on_map.add(record)
            # A stop in the lane that the judge accepts means that no free refuge was in reach.
            if record.outcome != "in_lane_stop" or "best_refuge" in record.rules:
                self.shoulder_allowed.add(record)

    def figures(self) -> dict[str, Any]:
        order = {kind: place for place, kind in enumerate(FAULT_KINDS)}
        faults = sorted(self.faults, key=lambda kind: (order.get(_first_of(kind), len(order)), kind))
        return self.count.with_rate() | {
            "confidence": CONFIDENCE,
            f"without_{LISTED_APART}": self.able_to_steer.with_rate(),
            "shoulder_stops": {
                "made": self.shoulder_allowed.outcomes["shoulder_stop"],
                "refuge_in_reach": self.shoulder_allowed.runs,
                "refuge_on_map": self.shoulder_on_map.runs,
            },
            "rules_broken": dict(self.rules.most_common()),
            "simulated_s": round(self.simulated, 2),
            "maps": {name: count.figures() for name, count in self.maps.items()},
            "faults": {kind: self.faults[kind].figures(kind) for kind in faults},
            "credits": sorted(self.credits - {""}),
        }


def _first_of(faults: str) -> str:
    return faults.partition(" + ")[0]


def _spread(values: "array[float]") -> dict[str, float] | None:
    if not values:
        return None
    median, high, most = np.percentile(values, [50, 95, 100]).round(3).tolist()
    return {"count": len(values), "median": median, "p95": high, "max": most}
