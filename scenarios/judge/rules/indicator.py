"""The indicator has been on for 3 s when the body crosses a lane line."""

from routes.geometry import LEFT
from scenarios.judge.case import Rule
from scenarios.judge.moment import INSTANT, Moment

NOTICE = 3.0  # s


class Indicator(Rule):
    name = "indicator"

    def each_step(self, moment: Moment) -> str | None:
        crossing = self.case.crossings.current
        if crossing is None or crossing.crossed_at != moment.truth.t:
            return None
        signalled_for = crossing.signalled_for or 0.0
        if crossing.excused or signalled_for + INSTANT >= NOTICE or not self.case.failure.can_steer:
            return None
        side = "left" if crossing.side == LEFT else "right"
        return f"The body crossed the line on its {side} after {signalled_for:.1f} s of indicator, not {NOTICE:g} s."
