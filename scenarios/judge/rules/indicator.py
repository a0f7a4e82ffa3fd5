"""The indicator has been on for 3 s when the body crosses a lane line."""

from routes.geometry import LEFT
from scenarios.judge.moment import Moment
from scenarios.judge.rule import Check, Rule


class Indicator(Rule):
    name, unit, standard_limit, in_fallback_only = "indicator", "s", 3.0, True

    def each_step(self, moment: Moment) -> Check | None:
        crossing = self.case.crossings.current
        if not crossing or crossing.crossed_at != moment.truth.t or crossing.excused or not self.case.failure.can_steer:
            return None
        notice, side = crossing.signalled_for or 0.0, "left" if crossing.side == LEFT else "right"
        return Check(
            notice - self.limit,
            lambda: f"The body crossed the line on its {side} after {notice:.1f} s of indicator, not {self.limit:g} s.",
        )
