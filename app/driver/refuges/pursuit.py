"""The refuge that the car heads for, and the way into it."""

from typing import NamedTuple

from app.driver.refuges.index import RefugeIndex, Span
from app.driver.refuges.options import RefugeOptions
from app.driver.refuges.survey import view_of_refuges
from app.driver.situation import Situation, Skill, once_a_step
from controllers.pulling_over import HEAD_START, Entry, plan_entry
from routes.refuges import Refuge

VIEW_MARGIN = 3.0  # m at the edge of the view that are not counted on
NOTICED = 60.0  # m within which an occupied refuge counts as the one ahead
ROUTE_SLACK = 0.2  # share by which the way driven may differ from the way planned


class Target(NamedTuple):
    """A refuge, and the odometer readings between which the car can turn into it."""

    refuge: Refuge
    first: float
    last: float


class WayIn(NamedTuple):
    span: Span
    entry: Entry
    here: float  # where the car is, along the refuge


class Pursuit(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self.index = RefugeIndex(situation)
        self.options = RefugeOptions(situation, self.index)
        self.target: Target | None = None
        self.entered: WayIn | None = None  # once the car is on it
        self.skipped: set[int] = set()

    @property
    def view(self) -> float:
        return view_of_refuges(self.now) - VIEW_MARGIN

    @once_a_step
    def span(self) -> Span | None:
        """The target along this leg, until the car has passed the last place to turn in."""
        target, index, moved = self.target, self.index, self.now.odometer - self.course.s
        if target is None:
            return None
        slack = NOTICED + ROUTE_SLACK * max(target.last - self.now.odometer, 0.0)
        for span in index.ahead():
            expected = target.first - slack < span.last + moved and span.first + moved < target.last + slack
            if span.refuge is target.refuge and expected and index.next_opening(span, index.along(span), seen=False):
                return span
        return None

    @once_a_step
    def way_in(self) -> WayIn | None:
        span = self.span()
        return self.way_into(span) if span else None

    def way_into(self, span: Span) -> WayIn | None:
        now, here = self.now, self.index.along(span)
        opening = self.index.next_opening(span, here)
        if opening is None:
            return None
        free = (opening.first_start + HEAD_START, opening.end)
        entry = plan_entry(span.refuge, free, here, self.view, now.cruise_speed, now.swerving, now.vehicle)
        return WayIn(span, entry, here) if entry else None

    def occupied(self) -> bool:
        """Whether the refuge ahead, or the place that the car is driving into, is taken."""
        if self.entered is None:
            return self.occupied_ahead() is not None
        span, entry, _ = self.entered
        here = self.index.along(span)
        # Once it is in and straight, a car can stop short of something further on.
        end = (entry.stop if here < entry.start + entry.length else here) + self.now.half_length + 0.3
        return not self.index.survey(span.refuge).is_open(max(here, entry.start + HEAD_START), end)

    @once_a_step
    def occupied_ahead(self) -> Refuge | None:
        for span in self.index.ahead():
            if span.first - self.course.s > NOTICED:
                break
            here = self.index.along(span)
            if self.index.next_opening(span, here, seen=False):
                return None if self.index.next_opening(span, here) else span.refuge
        return None
