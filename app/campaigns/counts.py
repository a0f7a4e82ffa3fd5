"""What every figure of a campaign is made of: a count of runs, or the spread of one number over them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.campaigns.job import RunRecord
from app.recording.result import VERDICTS


@dataclass
class Count:
    """Each run is in one verdict and in one outcome, so both add up to `runs`."""

    runs: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)
    outcomes: Counter[str] = field(default_factory=Counter)

    def add(self, record: RunRecord) -> None:
        self.runs += 1
        self.verdicts[record.verdict] += 1
        self.outcomes[record.outcome] += 1

    def figures(self) -> dict[str, Any]:
        return {
            "runs": self.runs,
            "passed": self.verdicts["pass"],
            "outcomes": dict(sorted(self.outcomes.items())),
            "verdicts": {verdict: self.verdicts[verdict] for verdict in VERDICTS},
        }


def spread(values: Sequence[float]) -> dict[str, float] | None:
    if not values:
        return None
    least, median, high, most = np.percentile(values, [0, 50, 95, 100]).round(3).tolist()
    return {"count": len(values), "min": least, "median": median, "p95": high, "max": most}
