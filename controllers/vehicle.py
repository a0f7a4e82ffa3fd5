"""What the driver knows of its car, and what it tells the car to do."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from controllers.pedals.table import DEFAULT_CAR, PedalTable
from routes.body import Body
from sensors.response import Lags

Indicator = Literal["left", "right", ""]


@dataclass(frozen=True)
class Vehicle:
    """The axles lie half a wheelbase either side of the body's centre."""

    length: float
    width: float
    wheelbase: float
    max_steer: float  # at the road wheels
    mass: float
    pedals: PedalTable = field(default=DEFAULT_CAR, repr=False)
    lags: Lags = field(default_factory=Lags)

    @cached_property
    def body(self) -> Body:
        return Body(self.length, self.width, self.wheelbase, self.wheelbase / math.tan(self.max_steer))


class Command(NamedTuple):
    throttle: float = 0.0  # 0 to 1
    brake: float = 0.0  # 0 to 1
    steer: float = 0.0  # share of `max_steer`, left positive
    hazard: bool = False
    indicator: Indicator = ""
    reverse: bool = False  # the throttle drives backwards
    parked: bool = False  # this is the final stop
    alarms: tuple[str, ...] = ()  # the names of the findings that the driver has raised
    neutral: bool = False  # a gearbox lets the car roll free
