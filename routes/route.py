"""A planned way over the lane graph."""

from dataclasses import dataclass

from routes.path import Path


@dataclass(frozen=True)
class LaneChange:
    """Between `first` and `last` on a leg's path, the next leg runs alongside and the marks allow a change.

    `last` leaves room for the changes that follow, and the move must be over by then.
    """

    side: int  # LEFT or RIGHT
    first: float
    last: float


@dataclass(frozen=True, eq=False)
class Leg:
    """A stretch of lane centres with no lane change in it. The next leg's path starts alongside `change.first`."""

    path: Path
    change: LaneChange | None  # None on the last leg


@dataclass(frozen=True, eq=False)
class Route:
    legs: tuple[Leg, ...]
    path: Path  # the whole way, with each lane change blended in as early as it is allowed
