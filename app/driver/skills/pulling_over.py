"""Driving into the chosen refuge, and out again if it has to be given up."""

import math

from app.driver.refuges.pursuit import Pursuit
from app.driver.refuges.shoulder import nobody_comes
from app.driver.situation import Situation, Skill
from app.driver.slots import action, fact, request
from controllers.gaps import SIDE_ROOM, clear_behind, in_strip, time_to_cross
from controllers.pulling_over import CLEAR_AHEAD, HEAD_START
from controllers.speed_planning import NO_LIMIT, Limit, approach, strictest

ON_THE_CENTRE = 0.6  # m from the lane's centre within which the move may start


class PullingOver(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._pursuit = situation.shared(Pursuit)

    @fact("refuge.near")
    def near(self) -> bool:
        """It is time to indicate."""
        now, way = self.now, self._pursuit.way_in()
        if way is None or abs(self.course.offset) > ON_THE_CENTRE:
            return False
        speed = min(now.speed, way.entry.speed + 0.5 * now.braking * now.lamps.notice)
        return way.entry.start - way.here < (now.lamps.notice + 0.3) * speed + 0.5

    @fact("refuge.free")
    def free(self) -> bool:
        """The car has indicated, has seen the way in free, and nobody comes from behind on it."""
        now, course, way = self.now, self.course, self._pursuit.way_in()
        if way is None or not now.lamps.gave_notice(way.span.refuge.side, now.t):
            return False
        refuge, entry, here = way.span.refuge, way.entry, way.here
        in_lane = course.trajectory.final_offset == 0 and abs(course.offset) < ON_THE_CENTRE
        if not in_lane or entry.start > here or now.speed > 1.08 * entry.speed:
            return False
        # A declared refuge counts as taken whole, so its far end must have been seen too.
        end = refuge.path.length if refuge.declared else entry.stop + now.half_length + CLEAR_AHEAD - 0.1
        if not refuge.declared or entry.last_start - here < 1.0:
            end = min(end, here + self._pursuit.view)  # in thick fog, the last metres are checked on the way in
        seen = self._pursuit.index.survey(refuge).seen_free(here + HEAD_START, end, now.t)
        return seen and nobody_comes(now, entry, time_to_cross(entry.length, now.speed, now.vehicle))

    @fact("refuge.way_blocked")
    def way_blocked(self) -> bool:
        """Someone comes along the shoulder after all, and the body is still in the lane."""
        way = self._pursuit.entered
        return way is not None and self._within_the_lane() and not nobody_comes(self.now, way.entry, 0.0)

    @request("refuge.approach")
    def approach(self) -> Limit:
        """Slow to the speed that the way in allows, and wait at the last place to turn in."""
        now, pursuit = self.now, self._pursuit
        span, way = pursuit.span(), pursuit.way_in()
        if span is None:
            return NO_LIMIT
        if way is None:
            here = pursuit.index.along(span)
            whole = pursuit.index.next_opening(span, here, seen=False)
            return approach(whole.last_start - here - 0.5, now.speed, now.braking) if whole else NO_LIMIT
        entry, to_start = way.entry, way.entry.start - way.here
        now.leaves_lane_at = now.front + to_start + 0.6 * entry.length
        to_last_start = max(entry.last_start - 0.5 - way.here, to_start + 0.2 * (to_start > 0))
        # To slow down across two lanes would use up the gap that the change was begun with.
        changing = self.course.trajectory.settled_from - self.course.s if self.course.left_lane else -math.inf
        slowed = approach(max(to_start, changing), now.speed, now.braking, 0.97 * entry.speed)
        return strictest(slowed, approach(to_last_start, now.speed, now.braking))

    @request("refuge.indicate")
    def indicate(self) -> None:
        """Indicate towards the refuge."""
        if self._pursuit.target:
            self.now.lamps.ask(self._pursuit.target.refuge.side)

    @action("refuge.enter")
    def enter(self) -> None:
        """Start the move into the refuge, and plan the stop in it."""
        course, way = self.course, self._pursuit.way_in()
        if way:
            # Waypoints need not run along the lane's centre, so the place is found anew from the course.
            place = way.span.refuge.path.pose_at(way.entry.stop, way.entry.offset)
            stop, offset = course.project(place, course.s + way.entry.stop - way.here)
            course.trajectory.shift(course.s, way.entry.length, offset)
            self._pursuit.entered, self.now.stopping_place = way, stop
            self.now.plan_changed()

    @fact("refuge.way_out")
    def way_out(self) -> bool:
        """The car can go back into the lane: it has not left it, or it has indicated and nobody comes."""
        now, course = self.now, self.course
        if self._within_the_lane():
            return True
        others = in_strip(now.followers(), 0.0, now.half_width + SIDE_ROOM)
        coming = [other for other in others if other.moving or other.front > course.s - now.half_length]
        indicated = now.lamps.gave_notice(-int(math.copysign(1, course.trajectory.final_offset)), now.t)
        return indicated and clear_behind(coming, course.s, now.speed, now.vehicle)

    @request("refuge.wait_to_leave")
    def wait_to_leave(self) -> Limit:
        """Halt, and indicate back towards the lane."""
        self.now.lamps.ask(-int(math.copysign(1, self.course.trajectory.final_offset)))
        return Limit(0.0, -0.9 * self.now.firm_braking)

    @action("refuge.leave")
    def leave(self) -> None:
        """Give the refuge up, and steer back into the lane."""
        now, course, pursuit = self.now, self.course, self._pursuit
        if pursuit.entered and pursuit.occupied():
            pursuit.skipped.add(pursuit.entered.span.refuge.id)
        course.return_to_centre(now.speed, now.swerving)
        pursuit.entered = now.stopping_place = None
        now.plan_changed()

    def _within_the_lane(self) -> bool:
        return self.course.can_turn_back(self.now.speed, self.now.swerving, 0.0)
