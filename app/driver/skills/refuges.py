"""Choosing a refuge, and driving into it."""

import math
from typing import NamedTuple

from app.driver.refuge_index import RefugeIndex, Span
from app.driver.refuge_options import RefugeOptions
from app.driver.refuge_survey import view_of_refuges
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from app.driver.travel_range import travel_range
from controllers.gaps import SIDE_ROOM, clear_ahead, clear_behind, in_strip
from controllers.pulling_over import CLEAR_AHEAD, HEAD_START, Entry, plan_entry
from controllers.speed_planning import NO_LIMIT, Limit, approach, stopping_distance, strictest
from controllers.trajectory import shift_length
from routes.refuges import Refuge

ENTRY_SPEED = 3.0  # m/s at which every refuge can be entered
VIEW_MARGIN = 3.0  # m at the edge of the view that are not counted on
NOTICED = 60.0  # m within which an occupied refuge counts as the one ahead


class Target(NamedTuple):
    """The refuge that the car heads for, and the odometer readings between which it can turn in."""

    refuge: Refuge
    first: float
    last: float


class Refuges(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self.index = RefugeIndex(situation)
        self.options = RefugeOptions(situation, self.index)
        self.target: Target | None = None
        self.skipped: set[int] = set()
        self.entered: tuple[Span, Entry] | None = None  # the way in, once the car is on it
        self.deadline = math.inf

    @action("budget.limit")
    def limit_budget(self, seconds: float = 300.0) -> None:
        """Look for a refuge for at most `seconds` more."""
        self.deadline = min(self.deadline, self.now.t + seconds)

    @fact("budget.spent")
    def budget_spent(self) -> bool:
        """The time to look for a refuge is up, or the car can't roll as far as the one that it chose."""
        now = self.now
        return now.t > self.deadline or bool(
            self.target and self.target.first - now.odometer > travel_range(now, math.inf)
        )

    @action("refuge.find")
    def find(self) -> None:
        """Head for the nearest refuge that is not known to be taken, by any turn that the mission allows."""
        now = self.now
        slowing = stopping_distance(now.speed, 0.75 * now.firm_braking) - ENTRY_SPEED**2 / now.firm_braking / 2
        option = self.options.nearest(max(slowing, 1.0), travel_range(now, self.deadline - now.t))
        self.target = None
        if option and (not option.points or now.navigator.divert(option.points, now.pose, now.speed)):
            first = now.odometer + option.distance
            self.target = Target(option.opening.refuge, first, first + option.length)
        now.plan_changed()

    @fact("refuge.none")
    def none_in_reach(self) -> bool:
        """The map shows no refuge within the budget."""
        return self.target is None

    @fact("refuge.chosen")
    def chosen(self) -> bool:
        """The car has a refuge to head for."""
        return self.target is not None

    @fact("refuge.missed")
    def missed(self) -> bool:
        """The car has passed the last place to turn in."""
        if self.target is None or self._span():
            return False
        return self.now.odometer > self.target.last + (NOTICED if self.course.change else 0.0)

    @fact("refuge.near")
    def near(self) -> bool:
        """It is time to indicate."""
        now, planned = self.now, self.entry()
        if planned is None:
            return False
        speed = min(now.speed, planned[1].speed + 0.5 * now.braking * now.lamps.notice)
        return planned[1].start - self.index.along(planned[0]) < (now.lamps.notice + 0.3) * speed + 0.5

    @fact("refuge.free")
    def free(self) -> bool:
        """The car has indicated, has seen the way in free, and nobody comes from behind on it."""
        now, s, planned = self.now, self.course.s, self.entry()
        if planned is None:
            return False
        (span, entry), here = planned, self.index.along(planned[0])
        in_position = (
            entry.start <= here and now.speed <= 1.08 * entry.speed and self.course.trajectory.final_offset == 0
        )
        if not (in_position and abs(self.course.offset) < 0.6 and now.lamps.gave_notice(span.refuge.side, now.t)):
            return False
        survey = self.index.survey(span.refuge)
        # A declared refuge counts as taken whole, so its far end must have been seen too.
        end = span.refuge.path.length if span.refuge.declared else entry.stop + now.half_length + CLEAR_AHEAD - 0.1
        if not survey.seen_free(here + HEAD_START, end, now.t):
            return False
        lane_edge = self.course.half_width_at(s)
        middle, half_width = (entry.offset + span.refuge.side * lane_edge) / 2, (abs(entry.offset) - lane_edge) / 2
        strip = in_strip(
            now.followers(), middle + span.refuge.side * now.half_width / 2, half_width + now.half_width / 2
        )
        moving = [other for other in strip if other.moving and abs(other.offset) > lane_edge - other.half_width / 2]
        oncoming = any(other.along < 0 and s < other.s < s + entry.stop - here + NOTICED / 3 for other in moving)
        stopping = min(now.speed, entry.speed) / 2
        return (
            not oncoming
            and clear_behind(moving, s, stopping, now.vehicle)
            and clear_ahead(moving, s, now.speed, now.braking, now.vehicle)
        )

    @request("refuge.approach")
    def approach(self) -> Limit:
        """Slow to the speed that the way in allows, and wait at the last place to turn in."""
        now, span = self.now, self._span()
        if span is None:
            return NO_LIMIT
        here, planned = self.index.along(span), self.entry()
        if planned is None:
            whole = self.index.next_opening(span, here, seen=False)
            return approach(whole.last_start - here - 0.5, now.speed, now.braking) if whole else NO_LIMIT
        entry = planned[1]
        now.leaves_lane_at = self.course.s + entry.start - here + 0.6 * entry.length + now.half_length
        slowed = approach(entry.start - here, now.speed, now.braking, 0.97 * entry.speed)
        return strictest(
            slowed, approach(max(entry.last_start - 0.5, entry.start + 0.2) - here, now.speed, now.braking)
        )

    @request("refuge.indicate")
    def indicate(self) -> None:
        """Indicate towards the refuge."""
        if self.target:
            self.now.lamps.ask(self.target.refuge.side)

    @request("refuge.pass")
    def pass_by(self) -> None:
        """Drive past the occupied refuge, and head for the next."""
        if (taken := self._occupied_ahead()) and self.target:
            self.skipped.add(taken.id)
            if self.target.refuge is taken and self.entry() is None and self.course.in_lane:
                self.find()

    @action("refuge.enter")
    def enter(self) -> None:
        """Start the move into the refuge, and plan the stop in it."""
        if planned := self.entry():
            span, entry = self.entered = planned
            # Waypoints need not run along the lane's centre, so the place is found anew from the course.
            place = span.refuge.path.pose_at(entry.stop, entry.offset)
            stop, offset = self.course.path.project(place.x, place.y, self.course.s + entry.stop - entry.start)
            self.course.trajectory.shift(self.course.s, entry.length, offset)
            self.now.stopping_place = stop
            self.now.plan_changed()

    @fact("refuge.way_out")
    def way_out(self) -> bool:
        """The car can go back into the lane: it has not left it, or it has indicated and nobody comes."""
        now, course = self.now, self.course
        if abs(course.offset) + now.half_width < course.half_width_at(course.s) - 0.3:
            return True
        others = in_strip(now.followers(), 0.0, now.half_width + SIDE_ROOM)
        coming = [other for other in others if other.moving or other.front > course.s - now.half_length]
        return now.lamps.gave_notice(-int(math.copysign(1, course.offset)), now.t) and clear_behind(
            coming, course.s, now.speed, now.vehicle
        )

    @request("refuge.wait_to_leave")
    def wait_to_leave(self) -> Limit:
        """Halt, and indicate back towards the lane."""
        self.now.lamps.ask(-int(math.copysign(1, self.course.trajectory.final_offset)))
        return Limit(0.0, -self.now.braking)

    @action("refuge.leave")
    def leave(self) -> None:
        """Give the refuge up, and steer back into the lane."""
        now, course = self.now, self.course
        if self.entered:
            self.skipped.add(self.entered[0].refuge.id)
        length = shift_length(max(abs(course.offset), 1.0), now.speed, now.swerving, now.vehicle)
        course.trajectory.shift(course.s, length, 0.0)
        self.entered = now.stopping_place = None
        now.plan_changed()

    def occupied(self) -> bool:
        """Whether the refuge ahead, or the place that the car is driving into, is taken."""
        if self.entered is None:
            return self._occupied_ahead() is not None
        (span, entry), now = self.entered, self.now
        here = self.index.along(span)
        # Once it is in and straight, a car can stop short of something further on.
        end = entry.stop if here < entry.start + entry.length else here
        return not self.index.survey(span.refuge).is_open(
            max(here, entry.start + HEAD_START), end + now.half_length + 0.3
        )

    @once_a_step
    def entry(self) -> tuple[Span, Entry] | None:
        """The way into the target, once that lies along this leg."""
        span = self._span()
        return self.entry_into(span) if span else None

    def entry_into(self, span: Span) -> tuple[Span, Entry] | None:
        now, here = self.now, self.index.along(span)
        opening = self.index.next_opening(span, here)
        if opening is None:
            return None
        free, view = (opening.first_start + HEAD_START, opening.end), view_of_refuges(now) - VIEW_MARGIN
        speed = now.cruise_speed
        entry = plan_entry(span.refuge, free, here, view, speed, now.swerving, now.vehicle)
        return (span, entry) if entry else None

    @once_a_step
    def _span(self) -> Span | None:
        """The target along this leg, until the car has passed the last place to turn in."""
        target, moved = self.target, self.now.odometer - self.course.s
        for span in self.index.ahead() if target else ():
            assert target is not None
            slack = NOTICED + 0.2 * (target.last - self.now.odometer)
            if span.refuge is not target.refuge or span.first + moved > target.last + slack:
                continue
            if span.last + moved > target.first - slack and self.index.next_opening(
                span, self.index.along(span), seen=False
            ):
                return span
        return None

    @once_a_step
    def _occupied_ahead(self) -> Refuge | None:
        for span in self.index.ahead():
            if span.first - self.course.s > NOTICED:
                break
            here = self.index.along(span)
            if self.index.next_opening(span, here, seen=False):
                return None if self.index.next_opening(span, here) else span.refuge
        return None
