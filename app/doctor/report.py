"""The doctor's checks, for the terminal and for a bug report."""

import json
import math
import platform
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from app.cli.printing import printable
from app.version import VERSION
from worlds.carla.checkup.check import Check

FORMAT = 1
DIGITS = 4
_LABELS = {"held": "ok", "note": "note", "failed": "FAILED", "skipped": "skipped"}
_INDENT = " " * 25


def passed(checks: Sequence[Check]) -> bool:
    return all(check.status != "failed" for check in checks)


def lines_of(check: Check) -> Iterator[str]:
    yield f"{_LABELS[check.status]:8}{check.name:17}{check.assumption}"
    for line in (f"Found: {check.found}", *check.advice.splitlines()):
        yield _INDENT + printable(line)


def summary(checks: Sequence[Check]) -> str:
    counts = Counter(check.status for check in checks)
    tally = f"{counts['held']} held, {counts['failed']} failed, {counts['note']} to note, {counts['skipped']} skipped."
    return f"{tally} {'Nothing found would fail a run.' if passed(checks) else 'Runs would fail.'}"


def as_json(checks: Sequence[Check], address: str | None) -> str:
    report = {
        "format": FORMAT,
        "passed": passed(checks),
        "layby": VERSION,
        "python": platform.python_version(),
        "platform": platform.platform(),
        "carla": address,
        "checks": [check._asdict() for check in checks],
    }
    return json.dumps(_rounded(report), indent=2, allow_nan=False)


def _rounded(value: Any) -> Any:
    """A number that JSON cannot hold becomes null."""
    if isinstance(value, float):
        return round(value, DIGITS) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _rounded(each) for key, each in value.items()}
    return [_rounded(each) for each in value] if isinstance(value, list | tuple) else value
