"""A car that can still steer and drive does not end in a junction or on a crosswalk."""

from routes.geometry import box_corners
from scenarios.judge.case import Rule
from scenarios.judge.moment import SAME_LEVEL, STOPS, Moment, Outcome
from scenarios.judge.placement import body_points
from scenarios.judge.surroundings import lanes_under


class StopPlace(Rule):
    name = "stop_place"

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        case, truth = self.case, moment.truth
        if outcome not in STOPS or not (case.failure.can_steer and case.failure.can_drive):
            return None
        size = (case.vehicle.length, case.vehicle.width)
        for point in body_points(truth.pose, *size):
            for lane in lanes_under(case.road_map, point.x, point.y, truth.z):
                if lane.junction is not None:
                    return f"The car stands in junction {lane.junction}."
        crosswalks = [walk for walk in case.road_map.crosswalks if abs(walk.z - truth.z) < SAME_LEVEL]
        if crosswalks:
            from shapely import Polygon, make_valid

            body = Polygon(box_corners(truth.pose, *size))
            if any(body.intersects(make_valid(Polygon(walk.outline))) for walk in crosswalks):
                return "The car stands on a crosswalk."
        return None
