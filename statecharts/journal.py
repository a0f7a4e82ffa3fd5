"""What a running chart has done: its log, its coverage, and the transitions of the present step."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from statecharts.tree import Chart, ChartError, Transition

MAX_TRANSITIONS_PER_STEP = 1000
MAX_UNREAD_RECORDS = 10_000
_RING_SAMPLE = 200  # the last transitions, among which a ring is looked for
_RING_SHOWN = 8


class ChartRecord(NamedTuple):
    t: float
    kind: str  # "transition", "event" or "log"
    text: str  # the transition's label, the event's name or the logged text
    source: str = ""  # a state; for an event, "host" or "chart"
    target: str = ""  # states, separated by spaces


@dataclass
class Coverage:
    states: set[str] = field(default_factory=set)  # ids
    transitions: set[str] = field(default_factory=set)  # keys


class Journal:
    """An event or transition that recurs step after step, as `tick` does, is logged only as it begins to."""

    def __init__(self) -> None:
        self.t = 0.0
        self.coverage = Coverage()
        self.records: deque[ChartRecord] = deque(maxlen=MAX_UNREAD_RECORDS)
        self._step = 0
        self._last_seen: dict[object, int] = {}
        self._taken: list[Transition] = []

    def begin_step(self) -> None:
        self._step += 1
        self._taken.clear()

    def event(self, name: str, sender: str) -> None:
        if self._last_seen.get(name, -2) < self._step - 1:
            self.records.append(ChartRecord(self.t, "event", name, sender))
        self._last_seen[name] = self._step

    def transition(self, chart: Chart, taken: Transition) -> None:
        if self._last_seen.get(taken, -2) < self._step - 1:
            self.coverage.transitions.add(taken.key)
            self.records.append(
                ChartRecord(self.t, "transition", taken.label, taken.source.id, " ".join(taken.targets))
            )
        self._last_seen[taken] = self._step
        self._taken.append(taken)
        if len(self._taken) > MAX_TRANSITIONS_PER_STEP:
            raise ChartError(f"{chart.path}, line {taken.line}: {self._describe_ring()}")

    def _describe_ring(self) -> str:
        ring = list(dict.fromkeys(self._taken[-_RING_SAMPLE:]))
        arrows = [
            f"{arrow.source.id} -> {' '.join(arrow.targets) or 'itself'}"
            + (f" on {arrow.label}" if arrow.label else "")
            + f" (line {arrow.line})"
            for arrow in sorted(ring, key=lambda arrow: arrow.line)[:_RING_SHOWN]
        ]
        return (
            f"at {self.t:.2f} s the chart took over {MAX_TRANSITIONS_PER_STEP} transitions in one step, in a ring: "
            f"{', '.join(arrows)}. Make one of them wait for tick or a delay."
        )
