"""How far a campaign has got, and how long it will still take."""

import sys
import time
from collections import Counter
from datetime import timedelta
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

LINE_EVERY = 1.0  # s, where the output is not a terminal; later lines come at most once a percent


class CampaignProgress:
    """A bar on a terminal; elsewhere lines such as "12 of 80 runs, 1 failed, 0:01:10 left"."""

    def __init__(self, total: int, verdicts: Counter[str]) -> None:
        self.total, self.done, self.verdicts = total, verdicts.total(), verdicts
        self._first: tuple[float, int] | None = None  # time and count at the first result, which start-up is behind
        self._last_line = (0.0, self.done)
        self._bar = Progress(
            BarColumn(), TextColumn("{task.description}"), console=Console(stderr=True), transient=True
        )
        self._task = self._bar.add_task("", total=total, completed=self.done)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._bar.start()
        self._show()
        return self

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            self._bar.stop()

    def add(self, verdict: str) -> None:
        self.done += 1
        self.verdicts[verdict] += 1
        now = time.monotonic()
        self._first = self._first or (now, self.done)
        is_due = now - self._last_line[0] >= LINE_EVERY and self.done - self._last_line[1] >= self.total // 100
        if is_due or sys.stderr.isatty() or self.done == self.total:
            self._last_line = (now, self.done)
            self._show()

    def _show(self) -> None:
        text = f"{self.done} of {self.total} runs, {self.verdicts['fail']} failed"
        if self.verdicts["inconclusive"]:
            text += f", {self.verdicts['inconclusive']} inconclusive"
        if self._first and self._first[1] < self.done < self.total:
            each = (time.monotonic() - self._first[0]) / (self.done - self._first[1])
            text += f", {timedelta(seconds=round(each * (self.total - self.done)))} left"
        if sys.stderr.isatty():
            self._bar.update(self._task, completed=self.done, description=text)
        else:
            print(text, file=sys.stderr, flush=True)
