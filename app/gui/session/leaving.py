"""How the child process ends: always with its world closed, even if it is stuck in a step or its window was killed."""

import _thread
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STEP_PATIENCE = 1.0  # s that a step gets to end
WORK_PATIENCE = 60.0  # s that a save gets to finish, or a load to be undone


class Leaving:
    """`wake` makes the main thread notice that it should end. If it does not, another thread closes the world."""

    def __init__(self, wake: Callable[[], None], close_world: Callable[[], None]) -> None:
        self.asked = threading.Event()
        self._wake, self._close_world = wake, close_world
        self._at_work = threading.Lock()
        self._interruptible = False
        for name in ("SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._on_signal)
        threading.Thread(target=self._see_to_it, daemon=True).start()

    @contextmanager
    def waiting_for(self, interruptible: bool) -> Iterator[None]:
        """For work that must not just be cut off. A load is interrupted, and undoes itself; a save is finished."""
        with self._at_work:
            self._interruptible = interruptible
            try:
                yield
            finally:
                self._interruptible = False

    def _on_signal(self, *_: object) -> None:
        interrupt, self._interruptible = self._interruptible, False
        if not self.asked.is_set():
            self.asked.set()
        if interrupt:
            raise SystemExit

    def _see_to_it(self) -> None:
        self.asked.wait()
        self._wake()
        time.sleep(STEP_PATIENCE)
        _thread.interrupt_main(signal.SIGTERM)
        self._at_work.acquire(timeout=WORK_PATIENCE)
        try:
            self._close_world()
        finally:
            os._exit(0)
