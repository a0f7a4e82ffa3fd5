"""The car's centre stays on the road: its lanes, shoulders and bays, and any declared refuge."""

from routes.geometry import KMH
from scenarios.judge.case import Rule
from scenarios.judge.moment import Moment
from scenarios.judge.surroundings import distance_outside, lanes_under

PAVED = frozenset({"shoulder", "stop", "parking", "biking", "restricted", "bidirectional", "bus", "taxi", "HOV"})
BETWEEN_LANES = 0.3  # m; maps leave slivers where lanes meet
BETWEEN_JUNCTION_LANES = 1.5  # m; a junction is paved all over, but a map gives only the ways through it
AROUND_A_REFUGE = 1.0  # m; the way into a declared refuge may lead over a kerb


class OffRoad(Rule):
    name = "off_road"

    def each_step(self, moment: Moment) -> str | None:
        if self._is_on_the_road(moment):
            return None
        x, y, _ = moment.truth.pose
        return f"The car left the road at ({x:.1f}, {y:.1f}), at {moment.truth.speed / KMH:.0f} km/h."

    def _is_on_the_road(self, moment: Moment) -> bool:
        case, at = self.case, self.case.at
        if at is None:
            return False
        x, y, _ = moment.truth.pose
        path, z = at.lane.path, moment.truth.z
        margin = BETWEEN_LANES if at.lane.junction is None else BETWEEN_JUNCTION_LANES
        if abs(at.offset) <= at.half_width + margin:
            s = at.station if 0 < at.station < path.length else path.project(x, y, at.station)[0]
            if -margin <= s <= path.length + margin:
                return True
        if any(lane.drivable or lane.type in PAVED for lane in lanes_under(case.road_map, x, y, z)):
            return True
        # A lane is looked up by its centre line, which misses the corner of one that widens steeply.
        return any(
            distance_outside(refuge, x, y, z) <= (AROUND_A_REFUGE if refuge.declared else 0.0)
            for refuge in case.mission.refuges
        )
