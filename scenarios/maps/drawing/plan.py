"""What a drawn map is made of. Points are complex numbers, x + iy, in metres."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Profile:
    """One half of a street's cross-section, from the middle outwards. Widths are in metres."""

    road_type: str
    speed_kmh: int
    lanes: int = 1
    lane_width: float = 3.5
    median: float = 0.0
    hard_shoulder: float = 0.0
    sidewalk: float = 0.0

    @property
    def half_width(self) -> float:
        return self.median + self.lanes * self.lane_width + self.hard_shoulder


class Bend(NamedTuple):
    corner: complex  # where the straights on both sides would meet
    radius: float


class Bay(NamedTuple):
    side: int  # LEFT or RIGHT, going from the street's start to its end
    first: float  # the stretch that has the full width
    last: float


class House(NamedTuple):
    """A box beside a straight stretch of its street."""

    side: int
    first: float
    last: float
    front: float  # from the middle of the street
    depth: float = 16.0
    height: float = 9.0


@dataclass(frozen=True)
class Street:
    """Two streets that share an end are joined. Three or more make a junction."""

    start: complex
    end: complex
    profile: Profile
    bends: tuple[Bend, ...] = ()
    bays: tuple[Bay, ...] = ()
    crosswalks: tuple[float, ...] = ()  # those away from the junctions
    houses: tuple[House, ...] = ()


@dataclass(frozen=True)
class Layout:
    name: str
    lat: float
    lon: float
    streets: tuple[Street, ...]
    # By junction. Lights govern every arm, a sign only the stem of a T.
    controls: tuple[tuple[complex, Literal["lights", "stop", "yield"]], ...] = ()
