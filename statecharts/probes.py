"""The points at which a running chart calls back into Python."""

from dataclasses import dataclass
from typing import NamedTuple

from statecharts.tree import Invoke, State, Transition


class Value(NamedTuple):
    """A constant, or the datamodel's variable to read when the probe is reached."""

    constant: object = None
    variable: str = ""


@dataclass(frozen=True)
class Entered:
    state: State


@dataclass(frozen=True)
class Taken:
    transition: Transition


@dataclass(frozen=True)
class Send:
    event: Value
    target: Value
    delay: Value | None
    id: Value
    params: tuple[tuple[str, Value], ...]
    content: Value | None
    on_entry_of: str  # the state, if this is in its <onentry>
    line: int

    @property
    def is_bare(self) -> bool:
        """Nothing but a fixed event name."""
        extras = (self.delay, self.params, self.content, self.on_entry_of, self.event.variable)
        return not any(extras) and self.target == self.id == Value("")


@dataclass(frozen=True)
class Raised:
    event: str


@dataclass(frozen=True)
class Cancel:
    id: Value


@dataclass(frozen=True)
class Log:
    label: str
    text: Value
    state: str


@dataclass(frozen=True)
class StartChild:
    invoke: Invoke
    params: tuple[tuple[str, Value], ...]


@dataclass(frozen=True)
class StopChild:
    invoke: Invoke


@dataclass(frozen=True)
class Done:
    """A final state at the top was reached, with the data for the invoking chart."""

    params: tuple[tuple[str, Value], ...]


@dataclass(frozen=True)
class Failed:
    """Qt raised error.execution."""


Probe = Entered | Taken | Send | Raised | Cancel | Log | StartChild | StopChild | Done | Failed
