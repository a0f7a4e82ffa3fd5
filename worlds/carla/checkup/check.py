"""One assumption, the way to try it, and what came of that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar

Status = Literal["held", "note", "failed", "skipped"]
Weight = Literal["note", "vital", "foundation"]  # runs go on; runs would fail; and nothing after it can be tried
Subject = TypeVar("Subject")

REPORT_IT = "Please report this, with the output of 'layby doctor --carla HOST --json'."


class Check(NamedTuple):
    name: str
    assumption: str
    status: Status
    found: str
    advice: str = ""
    data: Mapping[str, Any] = {}  # the measurements, for a bug report


class Seen(NamedTuple):
    holds: bool | None  # None where it cannot be tried here
    found: str
    data: Mapping[str, Any] = {}
    advice: str = ""  # in place of the probe's own


@dataclass(frozen=True)
class Probe(Generic[Subject]):
    name: str
    assumption: str
    advice: str
    weight: Weight
    look: Callable[[Subject], Seen]

    def judge(self, seen: Seen) -> Check:
        if seen.holds is None:
            return Check(self.name, self.assumption, "skipped", seen.found, seen.advice, seen.data)
        status: Status = "held" if seen.holds else "note" if self.weight == "note" else "failed"
        advice = "" if seen.holds else seen.advice or self.advice
        return Check(self.name, self.assumption, status, seen.found, advice, seen.data)


def probe(
    assumption: str, advice: str = REPORT_IT, weight: Weight = "vital"
) -> Callable[[Callable[[Subject], Seen]], Probe[Subject]]:
    """The function's name becomes the check's."""
    return lambda look: Probe(look.__name__, assumption, advice, weight, look)
