"""Tells the user when numba compiles, which it does only on the very first start."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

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


@contextmanager
def announcing_compilation(tell: Callable[[str], None]) -> Iterator[None]:
    """Calls `tell` once, if any function has to be compiled inside the block."""
    with event.install_listener("numba:compile", _FirstCompilation(tell)):
        yield
