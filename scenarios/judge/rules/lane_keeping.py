"""A car that can steer strays no more than 0.3 m over a lane line that it did not set out to cross."""

from routes.geometry import KMH, LEFT
from scenarios.judge.crossings import STRAY
from scenarios.judge.moment import Moment
from scenarios.judge.rule import Check, Rule


class LaneKeeping(Rule):
    name, unit, standard_limit = "lane_keeping", "m", STRAY

    def each_step(self, moment: Moment) -> Check | None:
        at, crossing = self.case.at, self.case.crossings.current
        if at is None or not at.marked or not self.case.failure.can_steer:
            return None
        if crossing is None:
            over = max(at.over_left, at.over_right)
            return None if over > 0 or moment.command.indicator else Check(self.limit + at.unavoidable - over)
        if crossing.excused or crossing.meant or crossing.ended_at is not None:
            return None
        side, speed = "left" if crossing.side == LEFT else "right", moment.truth.speed / KMH
        return Check(
            self.limit + at.unavoidable - crossing.depth,
            lambda: (
                f"The car strayed more than {self.limit:g} m over the line on its {side}, "
                f"at {speed:.0f} km/h, without indicating."
            ),
        )
