"""Watches numba, which compiles on the very first start and afterwards loads each function when it is first called."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

from worlds.notices import hearing_notices

NOTICE = "Compiling the simulator. This happens only on the first start, and takes about a minute."


class _FirstCompilation(event.Listener):
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell: Callable[[str], None] | None = tell

    def on_start(self, _: object) -> None:
        tell, self._tell = self._tell, None
        if tell:
            tell(NOTICE)

    def on_end(self, _: object) -> None:
        pass


class _CompilerClock(event.Listener):
    """The time that this process has spent on compiling and loading."""

    def __init__(self) -> None:
        self.wall = self.cpu = 0.0
        self._depth = 0

    def on_start(self, _: object) -> None:
        if not self._depth:
            self._began = time.perf_counter(), time.process_time()
        self._depth += 1

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if not self._depth:
            self.wall += time.perf_counter() - self._began[0]
            self.cpu += time.process_time() - self._began[1]


compiler_clock = _CompilerClock()
event.register("numba:compiler_lock", compiler_clock)


@contextmanager
def announcing_compilation(tell: Callable[[str], None]) -> Iterator[None]:
    """Calls `tell` once, if any function has to be compiled inside the block, and with a world's notices."""
    with event.install_listener("numba:compile", _FirstCompilation(tell)), hearing_notices(tell):
        yield
