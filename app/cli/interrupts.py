"""Ctrl-C and SIGTERM, turned into an orderly end."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class Interrupts:
    """A signal raises KeyboardInterrupt. While they are deferred, the first one is only noted."""

    def __init__(self) -> None:
        self.received: signal.Signals | None = None
        self._deferred = False

    @property
    def exit_code(self) -> int:
        return 128 + (self.received or signal.SIGINT)

    @contextmanager
    def listening(self) -> Iterator[None]:
        names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        # Under nohup, a hang-up is meant to be ignored.
        numbers = [
            number for number in numbers if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN
        ]
        before = {number: signal.signal(number, self._receive) for number in numbers}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def defer(self) -> None:
        self._deferred = True

    def _receive(self, number: int, _: FrameType | None) -> None:
        is_first, self.received = self.received is None, signal.Signals(number)
        if not (self._deferred and is_first):
            raise KeyboardInterrupt
