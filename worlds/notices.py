"""Word of slow work, such as loading a town, for whoever is waiting."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[str], None]] = []


def announce(notice: str) -> None:
    if _listeners:
        _listeners[-1](notice)


@contextmanager
def hearing_notices(tell: Callable[[str], None]) -> Iterator[None]:
    _listeners.append(tell)
    try:
        yield
    finally:
        _listeners.remove(tell)
