"""Ends a script that never returns. It takes a thread, because the script holds the one that runs the chart."""

import threading
from collections.abc import Callable

PATIENCE = 3.0  # s
_LOOKS = 12  # counted rather than timed, so that a suspended process is not mistaken for a stuck one


class Watchdog:
    """Calls `interrupt` when `armed` has stayed true, and `pulse` unchanged, for PATIENCE."""

    def __init__(self, interrupt: Callable[[], None]) -> None:
        self.armed = False
        self.pulse = 0
        self.barked = False
        self._interrupt = interrupt
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="chart watchdog", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()

    def _watch(self) -> None:
        last_pulse, stuck = -1, 0
        while not self._closed.wait(PATIENCE / _LOOKS):
            stuck = stuck + 1 if self.armed and self.pulse == last_pulse else 0
            last_pulse = self.pulse
            if stuck >= _LOOKS:
                self.barked, stuck = True, 0
                self._interrupt()
