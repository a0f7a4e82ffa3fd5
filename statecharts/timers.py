"""Delayed sends on the simulation clock. Qt's own would run on the wall clock."""

import heapq
import itertools
import re
from collections.abc import Callable
from typing import Generic, TypeVar

MAX_TIMERS = 10_000
CLOCK_TOLERANCE = 1e-6  # s; sums of steps are not exact

_DELAY = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(ms|s)\s*")

Item = TypeVar("Item")


def parse_delay(text: object) -> float:
    """Seconds from "1.5s" or "500ms"."""
    match = _DELAY.fullmatch(str(text))
    if not match:
        raise ValueError(f"'{text}' is not a delay. Write a number and its unit, such as 1.5s or 500ms.")
    return float(match[1]) / (1000 if match[2] == "ms" else 1)


class Timers(Generic[Item]):
    """Items that fall due in order of time, then in the order they were added."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Item]] = []
        self._order = itertools.count()

    def add(self, due: float, item: Item) -> None:
        if len(self._heap) >= MAX_TIMERS:
            raise ValueError(f"over {MAX_TIMERS} delayed events are waiting. <cancel> those that are not needed.")
        heapq.heappush(self._heap, (round(due, 9), next(self._order), item))

    def cancel(self, unwanted: Callable[[Item], bool]) -> None:
        self._heap = [entry for entry in self._heap if not unwanted(entry[2])]
        heapq.heapify(self._heap)

    def pop_due(self, t: float) -> list[Item]:
        due = []
        while self._heap and self._heap[0][0] <= t + CLOCK_TOLERANCE:
            due.append(heapq.heappop(self._heap)[2])
        return due
