"""What the terminal shows while a run is under way."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.text import Text

from app.cli.printing import printable
from app.simulation import Simulation
from routes.geometry import KMH

REFRESH_EVERY = 0.1  # s of the wall clock
LINE_EVERY = 10.0  # s of the wall clock, where the output goes to a file
SHOWN_LOG_LINES = 1000


class Progress:
    """The status goes to standard error. The chart's <log> output goes to standard output, unless that is for JSON."""

    def __init__(self, json_only: bool) -> None:
        self._json_only = json_only
        self._live = Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)
        self._on_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + (0.0 if self._on_terminal else LINE_EVERY)
        self._log_lines = 0

    def __enter__(self) -> Self:
        if self._on_terminal:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def update(self, run: Simulation) -> None:
        for record in run.records:
            if record.kind == "log":
                self._log(f"[{record.t:7.2f} s] {printable(record.text)}")
        if (now := time.monotonic()) >= self._due:
            self._due = now + (REFRESH_EVERY if self._on_terminal else LINE_EVERY)
            status = f"{run.truth.t:7.1f} s {run.truth.speed / KMH:5.1f} km/h  {' '.join(run.chart.active)}"
            if self._on_terminal:
                self._live.update(Text(status, no_wrap=True, overflow="ellipsis"), refresh=True)
            else:
                print(status, file=sys.stderr)

    def _log(self, line: str) -> None:
        self._log_lines += 1
        if self._log_lines > SHOWN_LOG_LINES + 1:
            return
        if self._log_lines > SHOWN_LOG_LINES:
            line = "The rest of the chart's log is in events.jsonl."
        if self._on_terminal and (self._json_only or sys.stdout.isatty()):
            self._live.console.print(Text(line), soft_wrap=True)
        else:
            print(line, file=sys.stderr if self._json_only else sys.stdout, flush=True)
