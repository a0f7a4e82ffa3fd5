"""From detection on, the car corners by at most 1 m/s² beyond what the road's curve needs."""

import math
from collections.abc import Iterator

from routes.geometry import wrap_angle
from scenarios.judge.case import Rule
from scenarios.judge.moment import INSTANT, Moment
from worlds.world import Truth

MAX_EXCESS = 1.0  # m/s²
ALONG_THE_LANE = math.cos(math.radians(40))


class LateralAcceleration(Rule):
    name = "lateral_acceleration"

    def each_step(self, moment: Moment) -> str | None:
        case, truth, before = self.case, moment.truth, self.case.window_start
        detection = case.failure.detection
        if not before or not detection or before.t + INSTANT < detection.t or before.t < case.crossings.excused_until:
            return None
        speed = (truth.speed + before.speed) / 2
        lateral = speed * wrap_angle(truth.pose.yaw - before.pose.yaw) / (truth.t - before.t)
        if abs(lateral) <= MAX_EXCESS:
            return None
        bends = [math.copysign(1, lateral) * bend for then in (before, truth) for bend in self._bends_under(then)]
        excess = abs(lateral) - speed**2 * max([0.0, *bends])
        if excess <= MAX_EXCESS:
            return None
        return f"The car cornered {excess:.2f} m/s² harder than the road needs; the limit is {MAX_EXCESS}."

    def _bends_under(self, truth: Truth) -> Iterator[float]:
        """The curvature, at both axles and between, of each lane that the car may be following."""
        road_map, reach = self.case.road_map, self.case.vehicle.length / 2
        for point in (truth.pose.moved(-reach), truth.pose, truth.pose.moved(reach)):
            for lane, station, _ in road_map.lanes_at(point.x, point.y, truth.z):
                path = road_map.lanes[lane].path
                along = math.cos(path.heading[path.index(station)] - point.yaw)
                if abs(along) > ALONG_THE_LANE:
                    yield math.copysign(1, along) * path.curvature.item(path.index(station))
        if (waypoints := self.case.mission.waypoints) is not None:
            yield waypoints.curvature.item(waypoints.index(waypoints.project(truth.pose.x, truth.pose.y)[0]))
