"""Joining the traffic from a start on a shoulder or in a bay."""

import math

from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.corridor import Neighbour
from controllers.gaps import SIDE_ROOM, clear_ahead, clear_behind, gap_needed, in_strip, time_to_cross
from controllers.overtaking import UNSEEN_SPEED_WITHOUT_LIMIT
from controllers.parking import room_to_pull_out
from controllers.speed_planning import Limit, stopping_distance
from controllers.trajectory import shift_length

BRISK_START = 3.0  # m/s that the car gains in a move from rest
FAST_ENOUGH = 0.9  # share of the cruise speed
SHORTEST_RUN_UP = 20.0  # m
KEPT_FOR_THE_MOVE = 1.3  # of the tightest moves, before the end of a run-up


class SettingOff(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._berth = situation.mission.start_berth
        self._aside = self.course.offset  # of the shoulder
        self._notice = situation.lamps.notice
        self._joined_at = math.inf  # on the odometer

    @fact("kerb.beside")
    def beside(self) -> bool:
        """The car has not left the shoulder or the bay where it began, or can still turn back into it."""
        if self._berth is None or self.now.odometer > self._joined_at:
            return False
        return self._joined_at == math.inf or self._is_clear_of_the_lane()

    @action("kerb.stay")
    def stay(self) -> None:
        """Keep to the shoulder, and plan to halt there as soon as is comfortable."""
        now, course = self.now, self.course
        length = shift_length(self._aside - course.offset, now.speed, now.swerving, now.vehicle)
        is_straight = course.trajectory.final_offset == self._aside or self._joined_at == math.inf
        if course.trajectory.final_offset != self._aside:
            course.trajectory.shift(course.s, length, self._aside)
        halt = stopping_distance(now.speed, now.braking)
        now.stopping_place = course.s + (halt if is_straight else max(halt, length + now.half_length))
        self._joined_at = math.inf
        now.plan_changed()

    @request("kerb.indicate")
    def indicate(self, notice: float = 3.1) -> None:
        """Indicate towards the lane. No gap counts before that has lasted `notice` seconds."""
        self._notice = notice
        self.now.lamps.ask(self._towards_the_lane)

    @fact("kerb.too_slow")
    def too_slow(self) -> bool:
        """A car from beyond the view could not brake for this one, and the shoulder leaves room to gain speed."""
        now, path = self.now, self.course.path
        limit = path.speed_limit.item(path.index(self.course.s))
        unseen = limit if limit < math.inf else max(now.cruise_speed, UNSEEN_SPEED_WITHOUT_LIMIT)
        needed = gap_needed(now.speed, unseen, 0.0, time_to_cross(self._move_length(), now.speed, now.vehicle))
        has_room = self._last_start() - self.course.s > SHORTEST_RUN_UP + stopping_distance(now.speed, now.braking)
        return has_room and needed > now.perception.sight and now.speed < FAST_ENOUGH * now.cruise_speed

    @request("kerb.run_up")
    def run_up(self) -> Limit:
        """Gain speed along the shoulder, and halt at the last place to pull out."""
        self.now.stopping_place = self._last_start()
        return self.now.stop_at(self.now.stopping_place)

    @fact("kerb.gap")
    def gap(self) -> bool:
        """The car has indicated, has any speed that it needs, can get past what stands ahead, and the lane has room."""
        now, s = self.now, self.course.s
        if not now.lamps.gave_notice(self._towards_the_lane, now.t, self._notice) or self.too_slow():
            return False
        length, others = self._move_length(), self._in_the_lane()
        if self._room_ahead() < room_to_pull_out(self._aside, now.vehicle) or not self._is_gentle(length):
            return False
        time_left = time_to_cross(length, now.speed, now.vehicle) + 0.2
        return (
            clear_behind(others, s, now.speed, now.vehicle, time_left)
            and clear_ahead(others, s, now.speed, now.braking, now.vehicle)
            and not any(0 < other.rear - now.front < now.headway * now.speed for other in others)
        )

    @action("kerb.pull_out")
    def pull_out(self) -> None:
        """Start the move into the lane."""
        now, length = self.now, self._move_length()
        self.course.trajectory.shift(self.course.s, length, 0.0)
        now.stopping_place, self._joined_at = None, now.odometer + length
        now.plan_changed()

    @fact("kerb.leaving")
    def leaving(self) -> bool:
        """The car is on its way from the kerb into the lane."""
        return self.now.odometer <= self._joined_at < math.inf

    @request("kerb.join")
    def join(self) -> Limit | None:
        """Indicate a move from the kerb. While the body is still clear of the lane, halt for anyone who turns up."""
        now, course = self.now, self.course
        if not self.leaving():
            return None
        now.lamps.ask(self._towards_the_lane)
        if now.speed > BRISK_START or not self._is_clear_of_the_lane():
            return None
        moving = [other for other in self._in_the_lane() if other.moving]
        return None if clear_behind(moving, course.s, now.speed, now.vehicle, 0.0) else now.stop_at(course.s)

    @property
    def _towards_the_lane(self) -> int:
        return -int(math.copysign(1, self._aside))

    @property
    def _tightest(self) -> float:
        return shift_length(self._aside, 0.0, self.now.swerving, self.now.vehicle)

    def _is_gentle(self, length: float) -> bool:
        return length >= shift_length(self._aside, self.now.speed, 1.15 * self.now.swerving, self.now.vehicle)

    def _is_clear_of_the_lane(self) -> bool:
        now, course = self.now, self.course
        ahead = course.s + stopping_distance(now.speed, now.firm_braking)
        nose = abs(course.trajectory.slope_at(ahead)) * now.half_length
        return abs(course.trajectory.offset_at(ahead)) - nose - now.half_width > now.half_width + SIDE_ROOM

    def _in_the_lane(self) -> list[Neighbour]:
        return in_strip(self.now.followers(), 0.0, self.now.half_width + SIDE_ROOM)

    def _move_length(self) -> float:
        now = self.now
        speed = max(now.speed, min(now.speed + BRISK_START, now.cruise_speed))
        comfortable = shift_length(self._aside, speed, min(now.swerving, 1.2), now.vehicle)
        return max(min(comfortable, self._room_ahead(), self._shoulder_left()), self._tightest)

    def _last_start(self) -> float:
        return self.course.s + min(self._room_ahead(), self._shoulder_left()) - KEPT_FOR_THE_MOVE * self._tightest

    def _shoulder_left(self) -> float:
        """As far as the route runs along it."""
        now, course = self.now, self.course
        if self._berth is None:
            return 0.0
        path = self._berth.refuge.path
        left = path.length - path.project(now.pose.x, now.pose.y, self._berth.s + now.odometer)[0] - now.half_length
        return min(left, (course.change.last if course.change else course.path.length) - course.s)

    @once_a_step
    def _room_ahead(self) -> float:
        """From the bumper to whatever is next on the shoulder."""
        now = self.now
        others = in_strip(now.neighbours, self._aside, now.half_width)
        return min((other.rear - now.front for other in others if other.s > self.course.s), default=math.inf)
