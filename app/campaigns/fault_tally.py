"""The figures of the runs with one kind of fault."""

from array import array
from collections import defaultdict
from typing import Any

import numpy as np

from app.campaigns.counts import Count, spread
from app.campaigns.job import RunRecord
from app.recording.result import VERDICTS
from scenarios.faults.kinds import FAULT_KINDS

MAGNITUDE_BANDS = 8


def first_of(faults: str) -> str:
    return faults.partition(" + ")[0]


class FaultTally:
    def __init__(self) -> None:
        self.count = Count()
        self.fallbacks = 0
        self.by_map: dict[str, Count] = defaultdict(Count)
        self.times = {name: array("d") for name in ("detection_time", "stopping_time", "stopping_distance")}
        self.magnitudes = {verdict: array("d") for verdict in VERDICTS}

    def add(self, record: RunRecord) -> None:
        self.count.add(record)
        self.fallbacks += record.fallback is not None
        self.by_map[record.map].add(record)
        for name, values in self.times.items():
            if (value := getattr(record, name)) is not None:
                values.append(value)
        if record.faults and (magnitude := record.faults[0].magnitude) is not None:
            self.magnitudes[record.verdict].append(abs(magnitude))

    def figures(self, kind: str) -> dict[str, Any]:
        return self.count.figures() | {
            **{name: spread(values) for name, values in self.times.items()},
            "fallbacks": self.fallbacks,
            "never_stopped": self.fallbacks - len(self.times["stopping_time"]),
            "maps": {name: count.figures() for name, count in self.by_map.items()},
            "magnitude": self._by_magnitude(kind) if any(self.magnitudes.values()) else None,
        }

    def _by_magnitude(self, kind: str) -> dict[str, Any]:
        """From the mildest to the worst. Left and right count alike."""
        meaning = FAULT_KINDS[first_of(kind)].magnitude
        assert meaning
        tried, failing = np.concatenate(list(self.magnitudes.values())), self.magnitudes["fail"]
        sizes = np.unique(tried)[:: -1 if meaning.less_is_worse else 1]
        bands = [
            {
                "from": band[0].item(),
                "to": band[-1].item(),
                "runs": int(np.isin(tried, band).sum()),
                "failed": int(np.isin(failing, band).sum()),
                "inconclusive": int(np.isin(self.magnitudes["inconclusive"], band).sum()),
            }
            for band in np.array_split(sizes, min(len(sizes), MAGNITUDE_BANDS))
        ]
        first = next(iter(sizes[np.isin(sizes, failing)].tolist()), None)
        return {"meaning": meaning.meaning, "unit": meaning.unit, "begins_to_fail_at": first, "bands": bands}
