"""The car keeps the road's speed limit."""

import math

from routes.geometry import KMH
from scenarios.judge.moment import Moment
from scenarios.judge.rule import Check, Rule
from worlds.world import Truth

TOLERANCE = 0.03  # of the limit, and at least LEAST_TOLERANCE
LEAST_TOLERANCE = 1 * KMH
SLOWING_FROM_THE_START = 1.0  # m/s², asked of a car that the scenario starts above the limit


class SpeedLimit(Rule):
    name, unit = "speed_limit", "km/h"

    def each_step(self, moment: Moment) -> Check | None:
        at, truth = self.case.at, moment.truth
        if self.set_limit is not None:
            posted = allowed = self.set_limit * KMH
        else:
            posted = at.lane.path.speed_limit.item(at.lane.path.index(at.station)) if at else math.inf
            if truth.speed > posted:
                posted = self._highest_here(truth)
            allowed = posted + max(TOLERANCE * posted, LEAST_TOLERANCE)
        if allowed == math.inf:
            return None
        if (initial := self.case.mission.initial_speed) > allowed:
            allowed = max(allowed, initial + SLOWING_FROM_THE_START * (1 - truth.t))
        return Check(
            (allowed - truth.speed) / KMH,
            lambda: f"The car drove {truth.speed / KMH:.0f} km/h where the limit is {posted / KMH:.0f} km/h.",
            allowed / KMH,
        )

    def _highest_here(self, truth: Truth) -> float:
        """Where lanes overlap, or the car is in the oncoming one, the limit may be another lane's."""
        road_map = self.case.road_map
        own = road_map.locate(*truth.pose, z=truth.z)
        near = [*road_map.lanes_at(truth.pose.x, truth.pose.y, truth.z), *([own] if own else [])]
        paths = [(road_map.lanes[lane].path, station) for lane, station, _ in near if road_map.lanes[lane].drivable]
        return max((path.speed_limit.item(path.index(station)) for path, station in paths), default=math.inf)
