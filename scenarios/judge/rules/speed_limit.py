"""The car keeps the road's speed limit."""

from routes.geometry import KMH
from scenarios.judge.case import Rule
from scenarios.judge.moment import Moment

TOLERANCE = 0.03  # of the limit, and at least LEAST_TOLERANCE
LEAST_TOLERANCE = 1 * KMH
SLOWING_FROM_THE_START = 1.0  # m/s², asked of a car that the scenario starts above the limit


class SpeedLimit(Rule):
    name = "speed_limit"

    def each_step(self, moment: Moment) -> str | None:
        at, truth = self.case.at, moment.truth
        if at is None or not _exceeds(truth.speed, at.lane.path.speed_limit.item(at.lane.path.index(at.station))):
            return None
        if truth.speed <= self.case.mission.initial_speed + SLOWING_FROM_THE_START * (1 - truth.t):
            return None
        # Where lanes overlap, or the car is in the oncoming one, the limit may be another lane's.
        road_map = self.case.road_map
        own = road_map.locate(*truth.pose, z=truth.z)
        near = [*road_map.lanes_at(truth.pose.x, truth.pose.y, truth.z), *([own] if own else [])]
        paths = [(road_map.lanes[lane].path, station) for lane, station, _ in near if road_map.lanes[lane].drivable]
        limit = max((path.speed_limit.item(path.index(station)) for path, station in paths), default=truth.speed)
        if not _exceeds(truth.speed, limit):
            return None
        return f"The car drove {truth.speed / KMH:.0f} km/h where the limit is {limit / KMH:.0f} km/h."


def _exceeds(speed: float, limit: float) -> bool:
    return speed > limit + max(TOLERANCE * limit, LEAST_TOLERANCE)
