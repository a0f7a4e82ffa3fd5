"""A shoulder stop is wholly on a free refuge, straight, and clear of what is parked. An in-lane stop is in one lane."""

import math

from routes.geometry import box_corners, wrap_angle
from routes.refuges import Refuge
from scenarios.judge.case import Rule
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL, Moment, Outcome
from scenarios.judge.placement import body_points
from scenarios.judge.surroundings import corners_of, distance_outside, on_driving_lane, taken_stretches
from sensors.road_users import KIND, KINDS, PEDESTRIAN, SPEED, X, Y, Z
from worlds.world import Truth

MAX_ANGLE_DEG = 5.0
CLEARANCE = 1.0  # m
MAP_PRECISION = 0.01  # m


class StopPosition(Rule):
    name = "stop_position"

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        if outcome == "shoulder_stop":
            return self._on_the_refuge(moment.truth) or self._clear_of_the_parked(moment.truth)
        return self._in_one_lane() if outcome == "in_lane_stop" else None

    def _in_one_lane(self) -> str | None:
        at, failure = self.case.at, self.case.failure
        if at is None or not at.marked:
            return None
        if (over := at.over(at.nearer_edge)) > at.unavoidable + MAP_PRECISION:
            return f"The car stands {over:.2f} m over the edge of its lane."
        return "The car stands in the oncoming lane." if at.oncoming and failure.can_drive else None

    def _on_the_refuge(self, truth: Truth) -> str | None:
        case = self.case
        body = body_points(truth.pose, case.vehicle.length, case.vehicle.width)

        def overhang(refuge: Refuge) -> float:
            return max(distance_outside(refuge, point.x, point.y, truth.z) for point in body)

        refuge = min(case.mission.refuges, key=overhang, default=None)
        if refuge is None or overhang(refuge) > case.vehicle.length:
            return "The car stands off the driving lanes, but not on a refuge."
        if any(on_driving_lane(case.road_map, point.x, point.y, truth.z) for point in body):
            return "Part of the car is still on a driving lane."
        if overhang(refuge) > MAP_PRECISION:
            return f"The car sticks out of the refuge by {overhang(refuge):.2f} m."
        road = refuge.path.pose_at(refuge.path.project(truth.pose.x, truth.pose.y)[0])
        if (angle := abs(math.degrees(wrap_angle(truth.pose.yaw - road.yaw)))) > MAX_ANGLE_DEG:
            return f"The car stands at {angle:.1f}° to the road; the limit is {MAX_ANGLE_DEG:g}°."
        if refuge.declared and any(taken_stretches(refuge, truth.road_users)):
            return "The car stopped in a declared refuge that was taken."
        return None

    def _clear_of_the_parked(self, truth: Truth) -> str | None:
        from shapely import Polygon

        vehicle = self.case.vehicle
        for user in truth.road_users:
            standing = abs(user[SPEED]) < STANDSTILL and user[KIND] != PEDESTRIAN
            if not standing or abs(user[Z] - truth.z) > SAME_LEVEL:
                continue
            gap = Polygon(box_corners(truth.pose, vehicle.length, vehicle.width)).distance(Polygon(corners_of(user)))
            if gap < CLEARANCE and not on_driving_lane(self.case.road_map, user[X], user[Y], user[Z]):
                return f"The car stands {gap:.2f} m from a parked {KINDS[int(user[KIND])]}, not {CLEARANCE:g} m."
        return None
