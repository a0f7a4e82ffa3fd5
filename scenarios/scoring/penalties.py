"""What each infraction costs, under versions 2.0 and 2.1 of the Leaderboard's rules."""

import math
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Version(StrEnum):
    V2_0 = "2.0"
    V2_1 = "2.1"


class Cost(NamedTuple):
    multiplier: float  # in version 2.0
    coefficient: float  # in version 2.1


MIN_SPEED = "min_speed_infractions"
OUTSIDE_LANES = "outside_route_lanes"
COSTS = {
    "collisions_pedestrian": Cost(0.50, 1.00),
    "collisions_vehicle": Cost(0.60, 0.70),
    "collisions_layout": Cost(0.65, 0.60),
    "red_light": Cost(0.70, 0.40),
    "scenario_timeouts": Cost(0.70, 0.40),
    "yield_emergency_vehicle_infractions": Cost(0.70, 0.40),
    "stop_infraction": Cost(0.80, 0.25),
    MIN_SPEED: Cost(0.70, 0.40),
}
# These end the route, and cost only the completion.
ENDINGS = {
    "route_dev": "Failed - Agent deviated from the route",
    "vehicle_blocked": "Failed - Agent got blocked",
    "route_timeout": "Failed - Agent timed out",
}
KEYS = (*COSTS, OUTSIDE_LANES, *ENDINGS)


class Infraction(NamedTuple):
    key: str
    message: str
    size: float = 1.0  # the share of the distance outside the lanes, or of the traffic's speed that was lacking


class Rules(NamedTuple):
    version: Version = Version.V2_0
    min_speed: bool = False  # whether it counts in the score; it is always listed

    def counts(self, infraction: Infraction) -> bool:
        return self.min_speed or infraction.key != MIN_SPEED

    def penalty(self, infractions: Iterable[Infraction]) -> float:
        counted = list(filter(self.counts, infractions))
        costs = [(COSTS[key], size) for key, _, size in counted if key in COSTS]
        inside = 1 - sum(size for key, _, size in counted if key == OUTSIDE_LANES)
        if self.version == Version.V2_0:
            return inside * math.prod(1 - (1 - cost.multiplier) * size for cost, size in costs)
        return inside / (1 + sum(cost.coefficient * size for cost, size in costs))
