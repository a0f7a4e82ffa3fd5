"""The lane changes that the route needs, and moving over within the lane."""

import math

from app.driver.queues import is_parked
from app.driver.situation import Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.corridor import MOVING
from controllers.gaps import SIDE_ROOM, clear_ahead, clear_behind, in_strip, time_to_cross
from controllers.speed_planning import NO_LIMIT, Limit
from controllers.trajectory import shift_length
from routes.route import LaneChange
from sensors.road_users import MOTORCYCLE

OVERRUN = 5.0  # m past the end of its window at which a change is missed
IN_LANE = 0.3  # m from the plan's offset

ONCOMING_CLEARANCE = 1.25  # m
ONCOMING_WARNING = 4.5  # s
STAY_OVER = 9.0  # s; once over, the car does not come back for less
LINGER = 3.0  # s
UNHURRIED = 8.0  # m/s; a move planned for less swings the nose over the lane's outer line
DRIFTING = 0.5  # m from the centre line within which it then expects the next one to cut in too
OVER_THE_EDGE = 0.2  # m that the car may go over its lane's outer line to make room
RESHIFT = 0.1  # m by which the wanted offset must grow before the move is planned anew


class LaneChanges(Skill):
    @fact("lane.change_due")
    def due(self) -> bool:
        """The route needs a lane change, and it is time to indicate."""
        now, change = self.now, self._change()
        if change is None or self._blocked_before(change):
            return False
        notice = (now.lamps.notice + 0.2) * now.speed + 1.0
        return self.course.s > min(change.first - notice, self._last_start(change) - now.horizon + 10.0)

    @fact("lane.change_off")
    def off(self) -> bool:
        """No lane change is near, or something parked must be passed first."""
        change = self._change()
        if change is None or self._blocked_before(change):
            return True
        return self.course.s < change.first - self.now.horizon - 4 * self.now.speed - 50.0

    @fact("lane.gap")
    def gap(self) -> bool:
        """The car has indicated, the marks allow the change, and the next lane has room."""
        now, s, change = self.now, self.course.s, self._change()
        if change is None or s < change.first or not now.lamps.gave_notice(change.side, now.t):
            return False
        aside, length = self._aside(change), self._length(change)
        if length < shift_length(aside, now.speed, 1.15 * now.swerving, now.vehicle):
            return False
        others = in_strip(now.followers(), aside, now.half_width + SIDE_ROOM)
        standing = [other for other in others if not other.moving and s < other.rear < s + length + now.half_length]
        slowest = min(now.speed, now.cruise_speed)
        return (
            not standing
            and clear_behind(others, s, slowest, now.vehicle, time_to_cross(length, now.speed) + 0.2)
            and clear_ahead(others, s, now.speed, now.braking, now.vehicle)
        )

    @fact("lane.gap_closed")
    def gap_closed(self) -> bool:
        """Someone who was hidden comes up in the next lane, and the body has not left its own."""
        now, course, left = self.now, self.course, self.course.left_lane
        if left is None or not course.can_turn_back(now.speed, now.swerving, left.offset):
            return False
        others = in_strip(now.followers(), 0.0, now.half_width + SIDE_ROOM / 2)
        time_left = time_to_cross(course.trajectory.settled_from - course.s, now.speed) / 2
        return not clear_behind(others, course.s, now.speed, now.vehicle, time_left)

    @action("lane.abort")
    def abort(self) -> None:
        """Give the lane change up for now."""
        self.course.abort_change(self.now.pose, self.now.speed, self.now.swerving)
        self.now.plan_changed()

    @fact("lane.missed")
    def missed(self) -> bool:
        """The car has passed the last place for its lane change."""
        change = self._change()
        return change is not None and self.course.s > change.last + OVERRUN

    @fact("lane.reached")
    def reached(self) -> bool:
        """The last move sideways is over."""
        return self.course.settled

    @fact("lane.kept")
    def kept(self) -> bool:
        """The car is within its lane, and is not about to leave it."""
        course = self.course
        room = max(course.half_width_at(course.s) - self.now.half_width, 0.0) + IN_LANE
        offset = course.trajectory.final_offset
        return abs(offset) <= room and (course.settled or abs(course.offset - offset) < IN_LANE)

    @request("lane.indicate")
    def indicate(self) -> Limit:
        """Indicate towards the next lane, and wait at the last place for the change."""
        change = self._change()
        if change is None:
            return NO_LIMIT
        self.now.lamps.ask(change.side)
        return self.now.stop_at(self._last_start(change))

    @action("lane.change")
    def change(self) -> None:
        """Start the move into the next lane."""
        if change := self._change():
            self.course.change_lane(self.now.pose, self._length(change))
            self.now.plan_changed()

    @action("lane.reroute")
    def reroute(self) -> None:
        """Find another way to the rest of the route; with none, drive on."""
        now = self.now
        if self.course.change and not now.navigator.rejoin(now.pose, now.speed):
            now.navigator.stay_in_lane(now.pose, now.speed)
        now.plan_changed()

    @request("move.indicate")
    def indicate_move(self) -> None:
        """Indicate the move sideways that is planned or under way."""
        left_to_go = self.course.trajectory.final_offset - self.course.offset
        if abs(left_to_go) > IN_LANE:
            self.now.lamps.ask(int(math.copysign(1, left_to_go)))

    def _change(self) -> LaneChange | None:
        return self.course.change if self.now.stopping_place is None else None

    def _blocked_before(self, change: LaneChange) -> bool:
        room = change.first - self.course.s
        return room > 0 and any(
            other.gap < room + self._shortest(change) and is_parked(self.now, other) for other in self.now.neighbours
        )

    def _aside(self, change: LaneChange) -> float:
        course, next_path = self.course, self.course.legs[1].path
        next_width = float(next_path.width[next_path.index(course.s - change.first)])
        return change.side * (course.half_width_at(max(course.s, change.first)) + max(next_width, 2.0) / 2)

    def _shortest(self, change: LaneChange) -> float:
        return shift_length(self._aside(change), 0.0, self.now.swerving, self.now.vehicle)

    def _last_start(self, change: LaneChange) -> float:
        return max(change.last - self._shortest(change) - 1.0, change.first + 0.5)

    def _length(self, change: LaneChange) -> float:
        now = self.now
        speed = max(now.speed, min(now.speed + 3.0, now.cruise_speed))
        comfortable = shift_length(self._aside(change), speed, min(now.swerving, 1.2), now.vehicle)
        ahead = min((other.gap for other in now.neighbours if not other.moving), default=math.inf)
        return max(min(comfortable, change.last - self.course.s, 1.3 * ahead), self._shortest(change))


class MovingOver(Skill):
    _last_needed = -math.inf

    @fact("oncoming.cuts_in")
    def cuts_in(self) -> bool:
        """An oncoming vehicle is over the centre line, and would pass too close."""
        return self._offset_wanted() != 0

    @fact("oncoming.passed")
    def passed(self) -> bool:
        """No oncoming vehicle has needed room for a while."""
        return not self.cuts_in() and (self.now.t > self._last_needed + LINGER or self.now.stopping_place is not None)

    @request("oncoming.make_room")
    def make_room(self) -> None:
        """Move towards the kerb, as far as it takes and the lane allows. Indicate if that is over its line."""
        wanted = self._offset_wanted()
        if abs(wanted) > abs(self.course.trajectory.final_offset) + RESHIFT:
            self._move_to(wanted + math.copysign(RESHIFT / 2, wanted))
        offset = self.course.trajectory.final_offset
        if abs(offset) + self.now.half_width > self.course.half_width_at(self.course.s):
            self.now.lamps.ask(int(math.copysign(1, offset)))

    @action("lane.centre")
    def centre(self) -> None:
        """Go back to the middle of the lane."""
        if self.course.trajectory.final_offset != 0 and self.now.stopping_place is None:
            self._move_to(0.0)

    def _move_to(self, offset: float) -> None:
        now, course = self.now, self.course
        aside, speed = offset - course.trajectory.offset_at(course.s), max(now.speed + 1.0, UNHURRIED)
        course.trajectory.shift(course.s, shift_length(aside, speed, 0.8 * now.swerving, now.vehicle), offset)
        now.plan_changed()

    @once_a_step
    def _offset_wanted(self) -> float:
        now, course = self.now, self.course
        needed, kerb = 0.0, 0
        warning, doubt = (STAY_OVER, DRIFTING) if course.trajectory.final_offset else (ONCOMING_WARNING, 0.0)
        for other in now.neighbours:
            if other.along > -MOVING or other.kind > MOTORCYCLE or other.front < course.s - now.half_length:
                continue
            lane = course.lane_at(other.s)
            if lane is None or lane.junction or other.rear - now.front > warning * (now.speed - other.along):
                continue
            near_side = -lane.kerb_side * other.offset - other.half_width - doubt
            if near_side < course.half_width_at(other.s) and -lane.kerb_side * other.offset > 0:
                needed, kerb = max(needed, ONCOMING_CLEARANCE + now.half_width - near_side), lane.kerb_side
        if needed <= 0 or now.stopping_place is not None:
            return 0.0
        self._last_needed = now.t
        # With the hazard lights on, no line is crossed without notice.
        room = (
            course.half_width_at(course.s) - now.half_width + (-0.15 if now.lamps.hazard else OVER_THE_EDGE - RESHIFT)
        )
        return kerb * min(needed, max(room, 0.0))
