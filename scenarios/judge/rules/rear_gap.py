"""No road user in the lane being entered must brake harder than 3.7 m/s², or ends nearer than 0.5 s."""

from routes.geometry import LEFT
from scenarios.judge.bodies import name_of
from scenarios.judge.followers import LEAST_TIME_GAP, Strip, followers
from scenarios.judge.moment import Moment
from scenarios.judge.placement import Placement
from scenarios.judge.rule import Check, Rule

SHOULDER_WIDTH = 3.0  # m beside a lane, in which road users count as on the shoulder


class RearGap(Rule):
    name, unit, standard_limit, in_fallback_only = "rear_gap", "s", LEAST_TIME_GAP, True

    def each_step(self, moment: Moment) -> Check | None:
        case, truth = self.case, moment.truth
        crossing, at = case.crossings.current, case.at
        if not crossing or not at or crossing.crossed_at != truth.t or at.oncoming or not case.failure.can_steer:
            return None
        behind = followers(case, self._entered(at, crossing.side), truth)
        if (nearest := min(behind, key=lambda follower: follower.time_gap, default=None)) is None:
            return None
        gap, who, closing = max(nearest.gap, 0), name_of(nearest.user), nearest.closing
        return Check(
            nearest.time_gap - self.limit,
            lambda: f"The car moved in {gap:.1f} m ahead of {who}, which was closing at {closing:.1f} m/s.",
        )

    def _entered(self, at: Placement, side: int) -> Strip:
        if side != at.nearer_edge:  # coming from outside, into this very lane
            return Strip(at.lane, -at.half_width, at.half_width)
        index = at.lane.left if side == LEFT else at.lane.right
        beside = None if index is None else self.case.road_map.lanes[index]
        if beside and beside.drivable and beside.runs_with(at.lane):
            return Strip(beside, -at.half_width, at.half_width)
        return Strip(at.lane, *sorted((side * at.half_width, side * (at.half_width + SHOULDER_WIDTH))))
