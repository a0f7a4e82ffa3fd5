"""From detection on, the car corners by at most 1 m/s² beyond what the road's curve needs."""

import math
from collections.abc import Iterator

from routes.geometry import wrap_angle
from scenarios.judge.case import Case
from scenarios.judge.moment import INSTANT, Moment
from scenarios.judge.rule import Check, Rule
from worlds.world import Truth

ALONG_THE_LANE = math.cos(math.radians(40))


class LateralAcceleration(Rule):
    name, unit, standard_limit, in_fallback_only = "lateral_acceleration", "m/s²", 1.0, True

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._most = -math.inf  # of the excess so far, up to the limit

    def each_step(self, moment: Moment) -> Check | None:
        case, truth, before = self.case, moment.truth, self.case.window_start
        detection = case.failure.detection
        if not before or not detection or before.t + INSTANT < detection.t or before.t < case.crossings.excused_until:
            return None
        speed = (truth.speed + before.speed) / 2
        lateral = speed * wrap_angle(truth.pose.yaw - before.pose.yaw) / (truth.t - before.t)
        excess, side = abs(lateral), math.copysign(1, lateral)
        for bend in (bend for then in (truth, before) for bend in self._bends_under(then)):
            excess = min(excess, max(abs(lateral) - speed**2 * side * bend, 0.0))
            if excess <= self._most:  # no need to look further
                return None
        self._most = min(max(self._most, excess), self.limit)
        return Check(
            self.limit - excess,
            lambda: f"The car cornered {excess:.2f} m/s² harder than the road needs; the limit is {self.limit:g}.",
        )

    def _bends_under(self, truth: Truth) -> Iterator[float]:
        """A straight line's curvature, and that at both ends and the middle of each lane that the car may be on."""
        yield 0.0
        road_map, reach = self.case.road_map, self.case.vehicle.length / 2
        for point in (truth.pose, truth.pose.moved(-reach), truth.pose.moved(reach)):
            for lane, station, _ in road_map.lanes_at(point.x, point.y, truth.z):
                path = road_map.lanes[lane].path
                along = math.cos(path.heading[path.index(station)] - point.yaw)
                if abs(along) > ALONG_THE_LANE:
                    yield math.copysign(1, along) * path.curvature.item(path.index(station))
        if (waypoints := self.case.mission.waypoints) is not None:
            yield waypoints.curvature.item(waypoints.index(waypoints.project(truth.pose.x, truth.pose.y)[0]))
