"""Passing what stands or crawls in the lane."""

import math
from collections.abc import Callable

from app.driver.landmarks import overlapping
from app.driver.oncoming import OncomingLane
from app.driver.passing import Pass, PassPlanner
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from app.driver.waiting_place import WaitingPlace
from controllers.corridor import MOVING
from controllers.gaps import SIDE_ROOM, clear_ahead, clear_behind, in_strip
from controllers.overtaking import Passing
from controllers.speed_planning import NO_LIMIT, Limit, stopping_distance
from controllers.trajectory import shift_length

RESHIFT = 0.2  # m
UNHURRIED = 6.0  # m/s; a move planned for less turns so sharply that nose and tail swing out


class Overtaking(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._planner = situation.shared(PassPlanner)
        self._oncoming = situation.shared(OncomingLane)
        self._waiting = WaitingPlace(situation)

    @fact("overtake.wanted")
    def wanted(self) -> bool:
        """Something standing or slow is in the lane, it is no queue, and there is a way round."""
        return self._planner.wanted() is not None

    @fact("overtake.needless")
    def needless(self) -> bool:
        """There is nothing to pass."""
        return not self.wanted()

    @fact("overtake.clear")
    def clear(self) -> bool:
        """There is time to pass, even if a car comes from just beyond the view."""
        return self._ready_and(self._oncoming.leaves_time)

    @fact("overtake.possible")
    def possible(self) -> bool:
        """A car from just beyond the view could stop short of where the pass ends."""
        return self._ready_and(self._oncoming.leaves_room)

    @fact("overtake.in_view")
    def in_view(self) -> bool:
        """The obstacle stands, no bend hides the pass, and a car from beyond the view could stop short of this one."""
        return self._ready_and(lambda way, passing: not way.row.speed and self._oncoming.shows_the_way(way, passing))

    @fact("overtake.unsafe")
    def unsafe(self) -> bool:
        """Someone comes too soon after all, and there is still room to drop back."""
        way = self._under_way()
        if way is None or not way.meets_oncoming or not self._can_drop_back(way):
            return False
        return not self._oncoming_leaves_time(way, self._planner.timing(way), margin=0.0)

    @fact("overtake.alongside")
    def alongside(self) -> bool:
        """The car has moved fully out."""
        return self.course.settled

    @fact("overtake.passed")
    def passed(self) -> bool:
        """The obstacle is behind or gone. From a lane of its own direction, the car has also indicated its return."""
        if self._under_way() is not None:
            return False
        side = self._side_to_announce()
        return not side or self.now.lamps.gave_notice(side, self.now.t)

    @fact("overtake.dropped_back")
    def dropped_back(self) -> bool:
        """The car is no longer closing on the obstacle."""
        row = self._planner.row()
        return row is None or self.now.speed < row.speed + MOVING

    @request("overtake.hold_back")
    def hold_back(self) -> Limit:
        """Wait far enough behind the obstacle to pull out. If it stays, indicate, and move over to see past it."""
        way = self._planner.wanted()
        if way is None:
            return NO_LIMIT
        if way.meets_oncoming:
            self._oncoming.watch(way)
        stays = self._planner.stays(way.row)
        if not stays and self._planner.blocks_an_exit(way.row):  # when to draw up is the junction's question
            return NO_LIMIT
        trajectory, s = self.course.trajectory, self.course.s
        going_back = way.side * (trajectory.offset_at(s + 1.0) - trajectory.offset_at(s)) < 0
        if stays and not (going_back and self.now.speed > MOVING):
            self.now.lamps.ask(way.side)
        return self._waiting.limit(way, stays)

    @action("overtake.pull_out")
    def pull_out(self) -> None:
        """Start the move out."""
        if way := self._planner.wanted():
            self._move_out(way)

    @request("overtake.keep_clear")
    def keep_clear(self) -> None:
        """Stay out for the whole row, further if more of it comes into view. Then indicate the return."""
        if way := self._under_way():
            self.now.back_in_lane_at = self.course.s + self._planner.timing(way).metres + 8.0
            if abs(way.offset) > abs(self.course.trajectory.final_offset) + RESHIFT:
                self._move_out(way)
        else:
            self.now.lamps.ask(self._side_to_announce())

    @action("overtake.return")
    def turn_back(self) -> None:
        """Start the move back into the lane."""
        now, course = self.now, self.course
        aside, last_gap = course.trajectory.offset_at(course.s), self._waiting.last_gap
        speed = max(now.speed, min(now.speed + 2.0, now.cruise_speed), UNHURRIED)
        in_the_way = [other.gap for other in now.neighbours if other.along < MOVING]
        in_the_way += [other.rear - now.front - last_gap for other in self._planner.blockers() if not other.moving]
        swerving = now.swerving if self._side_to_announce() else now.style.swerving
        length = min([shift_length(aside, speed, swerving, now.vehicle), *in_the_way])
        course.trajectory.shift(course.s, max(length, self._sharpest_return()), 0.0)
        now.plan_changed()

    @request("overtake.finish")
    def finish(self) -> None:
        """Keep going back into the lane: oncoming traffic further on is no reason to stop here."""
        self.now.back_in_lane_at = self.course.trajectory.settled_from

    def _side_to_announce(self) -> int:
        """Of the return; 0 where the car is still in its own lane, or in the oncoming one and must not linger."""
        now, course, lane = self.now, self.course, self.course.lane_at(self.course.s)
        out = int(math.copysign(1, course.offset))
        if lane is None or abs(course.offset) < course.half_width_at(course.s):
            return 0
        index = lane.neighbour(out)
        return -out if index is not None and now.road_map.lanes[index].runs_with(lane) else 0

    def _sharpest_return(self) -> float:
        now = self.now
        return shift_length(
            self.course.trajectory.offset_at(self.course.s), now.speed, 1.3 * now.style.swerving, now.vehicle
        )

    def _move_out(self, way: Pass) -> None:
        start, length = self._planner.move_out(way)
        if not self.course.settled:
            start, length = self.course.s, start - self.course.s + length
        self.course.trajectory.shift(start, length, way.offset)
        self.now.plan_changed()

    @once_a_step
    def _under_way(self) -> Pass | None:
        now, row, offset = self.now, self._planner.row(), self.course.trajectory.final_offset
        if row is None or not offset:
            return None
        room = row.rear - now.front
        still_moving_out = max(self.course.trajectory.settled_from - self.course.s, 0.0)
        if room - still_moving_out > self._planner.return_room - now.vehicle.length:
            return None
        if row.speed > max(now.speed, 0.8 * now.cruise_speed) and room > 3.0:
            return None
        return self._planner.way_round(row, int(math.copysign(1, offset))) or Pass(row, offset, True, True)

    def _ready_and(self, view_allows: Callable[[Pass, Passing], bool]) -> bool:
        ready = self._ready()
        return ready is not None and (not ready[0].meets_oncoming or view_allows(*ready))

    @once_a_step
    def _ready(self) -> tuple[Pass, Passing] | None:
        """The pass, if the car has indicated and nothing in view stands against it."""
        now, s, way = self.now, self.course.s, self._planner.wanted()
        if way is None or not now.lamps.gave_notice(way.side, now.t) or not self._planner.stays(way.row):
            return None
        passing = self._planner.timing(way)
        if not way.crosses_line:
            return way, passing
        if not self.course.settled and now.speed > MOVING / 4:  # the view past the obstacle is still opening
            return None
        start, length = self._planner.move_out(way)
        # A car that already waits will come no nearer by itself.
        if (start > s and now.speed > MOVING / 4) or passing.seconds == math.inf:
            return None
        aside = way.offset - self.course.trajectory.offset_at(s)
        if length < shift_length(aside, now.speed, 1.2 * now.swerving, now.vehicle):
            return None
        crossing_ahead = any(overlapping(self.course.landmarks.keep_clear, s, s + passing.metres))
        if way.row.speed and (crossing_ahead or s + passing.metres > now.navigator.end):
            return None
        same_way = [
            other for other in in_strip(now.followers(), way.offset, now.half_width + SIDE_ROOM) if other.along > 0
        ]
        same_way = [other for other in same_way if abs(other.offset) > self.course.half_width_at(s)]
        room = clear_behind(same_way, s, now.speed, now.vehicle) and clear_ahead(
            same_way, s, now.speed, now.braking, now.vehicle
        )
        return (way, passing) if room and self._oncoming_leaves_time(way, passing, now.style.gap_margin) else None

    def _oncoming_leaves_time(self, way: Pass, passing: Passing, margin: float) -> bool:
        back_at = self.now.half_length + passing.metres
        return all(place - speed * (passing.seconds + margin) >= back_at for place, speed in self._oncoming.coming(way))

    def _is_being_undertaken(self, way: Pass) -> bool:
        """Whether someone whom the car no longer holds back is moving up in its own lane."""
        now, course = self.now, self.course
        inside = [
            other
            for other in in_strip(now.followers(), 0.0, now.half_width)
            if other.along > way.row.speed + MOVING
            and abs(course.offset - other.offset) > now.half_width + other.half_width + SIDE_ROOM
        ]
        return not clear_behind(inside, course.s, way.row.speed, now.vehicle)

    def _can_drop_back(self, way: Pass) -> bool:
        now, gap = self.now, way.row.rear - self.now.front
        if self._is_being_undertaken(way):
            return False
        braking = stopping_distance(max(now.speed - way.row.speed, 0.0), now.firm_braking)
        if way.row.speed:
            return gap > braking + 1.0
        returning = self._sharpest_return() if abs(self.course.offset) > 0.3 else 0.0
        return gap - self._waiting.last_gap > max(braking, returning)
