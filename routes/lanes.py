"""What a map is made of."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from routes.geometry import LEFT, Bools, Floats
from routes.path import Path

Turn = Literal["left", "right", "straight"]
SignalKind = Literal["light", "stop", "yield"]


class Mark(NamedTuple):
    """A line painted on a lane's edge. Both lanes beside it list it."""

    side: int  # LEFT or RIGHT
    first: float
    last: float
    lines: tuple[str, ...]  # "solid" or "broken"; of a double line, the one nearer this lane first
    colour: str
    width: float


@dataclass(eq=False)
class Lane:
    """One lane of one lane section. Its path, left and right all go by its direction of travel."""

    index: int
    road: str
    section: int
    id: int
    type: str  # as in OpenDRIVE
    drivable: bool  # carries traffic: `driving`, and ramps, entries and exits
    junction: str | None
    kerb_side: int  # LEFT or RIGHT
    path: Path  # the centre line
    road_s: Floats  # OpenDRIVE's s at each sample
    may_cross_left: Bools  # by the road marks, at each sample
    may_cross_right: Bools
    marks: tuple[Mark, ...]
    left: int | None = None  # the adjoining lane, of any type or direction
    right: int | None = None
    successors: list[int] = field(default_factory=list)
    predecessors: list[int] = field(default_factory=list)
    turn: Turn = "straight"  # of the whole way through its junction

    @property
    def runs_forward(self) -> bool:
        """Whether it goes the way of its road's reference line."""
        return bool(self.road_s[-1] > self.road_s[0])

    def runs_with(self, other: "Lane") -> bool:
        """Whether a lane of the same section goes the same way."""
        return self.runs_forward == other.runs_forward

    def neighbour(self, side: int) -> int | None:
        return self.left if side == LEFT else self.right

    def road_s_at(self, station: float) -> float:
        steps = min(max(station / self.path.spacing, 0.0), len(self.road_s) - 1)
        i = min(int(steps), len(self.road_s) - 2)
        return float(self.road_s[i] + (steps - i) * (self.road_s[i + 1] - self.road_s[i]))

    def station_at(self, road_s: float) -> float:
        order = 1 if self.runs_forward else -1
        return float(np.interp(road_s, self.road_s[::order], self.path.s[::order]))

    def station_beside(self, other: "Lane", station: float) -> float:
        """This lane's station abreast of `station` on another lane of the same section."""
        return self.station_at(other.road_s_at(station))


class LanePosition(NamedTuple):
    lane: int
    station: float
    offset: float = 0.0


@dataclass(frozen=True)
class Signal:
    """A traffic light or a sign, where its pole stands."""

    id: str
    kind: SignalKind
    x: float
    y: float
    z: float
    group: str | None = None  # lights of one group take turns
    phase: int = 0  # those of one phase show the same colour


@dataclass(frozen=True)
class StopLine:
    """Where the front bumper must halt for a signal. At a junction it lies on the lane that leads in."""

    signal: str
    kind: SignalKind
    lane: int
    station: float


@dataclass(frozen=True, eq=False)
class Crosswalk:
    outline: Floats  # rows of x and y
    z: float
    spans: tuple[tuple[int, float, float], ...]  # each drivable lane under it, with its first and last station
