"""What the judge found over a campaign's runs: rules broken, margins, measures and contacts, and by which rules."""

from array import array
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from app.campaigns.counts import spread
from app.campaigns.job import RunRecord
from app.recording.judgement import CONTACTS, changes
from app.recording.result import MEASURES, TODAYS_RULES, Margin


@dataclass
class Tightest:
    """A rule's least margin, and where it was."""

    applied: int = 0  # in so many runs
    margin: float | None = None
    limit: float | None = None
    unit: str = ""
    run: int | None = None

    def add(self, run: int, margin: Margin | None) -> None:
        if margin is not None:
            self.applied += 1
            if self.margin is None or margin.margin < self.margin:
                self.margin, self.limit, self.unit, self.run = margin.margin, margin.limit, margin.unit, run


class JudgeTally:
    def __init__(self) -> None:
        self._broken: Counter[str] = Counter()
        self._failed_without_a_rule = 0
        self._contacts: Counter[str] = Counter()
        self._changes: Counter[str] = Counter()
        self._margins: dict[str, Tightest] = {}
        self._measures = {name: array("d") for name in MEASURES}

    def add(self, record: RunRecord) -> None:
        self._broken.update(record.rules)
        self._failed_without_a_rule += record.verdict == "fail" and not record.violations
        self._changes.update(set(changes(record.judge)))
        if record.collision:
            self._contacts[record.collision.kind] += 1
        for rule, margin in record.margins.items():
            self._margins.setdefault(rule, Tightest()).add(record.run, margin)
        for name, values in self._measures.items():
            if (value := record.measures.get(name)) is not None:
                values.append(value)

    def figures(self) -> dict[str, Any]:
        return {
            "rules_broken": dict(self._broken.most_common()),
            "failed_without_a_rule": self._failed_without_a_rule,
            "contacts": {kind: self._contacts[kind] for kind in CONTACTS},
            "judge": {"rules": TODAYS_RULES, "changes": dict(sorted(self._changes.items()))},
            "margins": {rule: asdict(tightest) for rule, tightest in self._margins.items()},
            "measures": {name: spread(values) for name, values in self._measures.items()},
        }
