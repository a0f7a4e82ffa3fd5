"""Moving over within the lane, for oncoming vehicles that cut in."""

import math

from app.driver.situation import Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.corridor import MOVING, Neighbour
from controllers.trajectory import shift_length
from sensors.road_users import MOTORCYCLE, YAW

ONCOMING_CLEARANCE = 1.25  # m
ONCOMING_WARNING = 4.5  # s
STAY_OVER = 9.0  # s; once over, the car does not come back for less
LINGER = 3.0  # s
UNHURRIED = 8.0  # m/s; a move planned for less swings the nose over the lane's outer line
DRIFTING = 0.5  # m from the centre line within which it then expects the next one to cut in too
OVER_THE_EDGE = 0.2  # m that the car may go over its lane's outer line to make room
FACING = -0.8  # the cosine between its heading and the road's
LEAST_ROOM = 0.6  # m
RESHIFT = 0.1  # m by which the wanted offset must grow before the move is planned anew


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
            if other.kind > MOTORCYCLE or other.front < course.s - now.half_length or not self._is_oncoming(other):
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

    def _is_oncoming(self, other: Neighbour) -> bool:
        """One that has halted counts while the lane has room beside it. If not, it is an obstacle to pass."""
        if other.moving:
            return other.along < -MOVING
        now, path = self.now, self.course.path
        facing = math.cos(now.perception.tracks[int(other.row), YAW] - path.heading[path.index(other.s)]) < FACING
        room = abs(other.offset) - other.half_width + self.course.half_width_at(other.s) - now.vehicle.width
        return facing and room > LEAST_ROOM
