"""A car that can steer strays no more than 0.3 m over a lane line that it did not set out to cross."""

from routes.geometry import KMH, LEFT
from scenarios.judge.case import Rule
from scenarios.judge.crossings import STRAY
from scenarios.judge.moment import Moment


class LaneKeeping(Rule):
    name = "lane_keeping"

    def each_step(self, moment: Moment) -> str | None:
        crossing = self.case.crossings.current
        if crossing is None or crossing.crossed_at != moment.truth.t or not self.case.failure.can_steer:
            return None
        if crossing.excused or crossing.signalled_for is not None:
            return None
        return (
            f"The car strayed more than {STRAY} m over the line on its {'left' if crossing.side == LEFT else 'right'}, "
            f"at {moment.truth.speed / KMH:.0f} km/h, without indicating."
        )
