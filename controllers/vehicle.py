"""What the driver knows of its car, and what it tells the car to do."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Indicator = Literal["left", "right", ""]


@dataclass(frozen=True)
class Vehicle:
    """The axles lie half a wheelbase either side of the body's centre."""

    length: float
    width: float
    wheelbase: float
    max_steer: float  # at the road wheels
    mass: float


class Command(NamedTuple):
    throttle: float = 0.0  # 0 to 1
    brake: float = 0.0  # 0 to 1
    steer: float = 0.0  # share of `max_steer`, left positive
    hazard: bool = False
    indicator: Indicator = ""
