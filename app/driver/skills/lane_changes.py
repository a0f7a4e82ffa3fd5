"""The lane changes that the route needs."""

import math

import numpy as np

from app.driver.queues import is_parked
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.gaps import SIDE_ROOM, clear_ahead, clear_behind, in_strip, time_to_cross
from controllers.overtaking import UNSEEN_SPEED_WITHOUT_LIMIT
from controllers.sight_lines import view_behind
from controllers.speed_planning import NO_LIMIT, Limit, stopping_distance
from controllers.trajectory import shift_length
from routes.route import LaneChange
from sensors.road_users import ID

OVERRUN = 5.0  # m past the end of its window at which a change is missed
IN_LANE = 0.3  # m from the plan's offset
ROLLING = 4.0  # m/s; a slower move is so sharp that the nose is over the line before the view has opened
UNSEEN_BRAKING, UNSEEN_REACTION = 6.0, 0.5  # m/s² and s, of a car from beyond the view


class LaneChanges(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._not_waited_for: LaneChange | None = None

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
        if abs(self.course.offset) > self.course.half_width_at(s):  # it is still joining its own lane
            return False
        aside, length = self._aside(change), self._length(change)
        if length < shift_length(aside, now.speed, 1.15 * now.swerving, now.vehicle):
            return False
        others = in_strip(now.followers(), aside, now.half_width + SIDE_ROOM)
        standing = [other for other in others if not other.moving and s < other.rear < s + length + now.half_length]
        slowest = min(now.speed, now.cruise_speed)
        return (
            not standing
            and clear_behind(others, s, slowest, now.vehicle, time_to_cross(length, now.speed, now.vehicle) + 0.2)
            and clear_ahead(others, s, now.speed, now.braking, now.vehicle)
        )

    @fact("lane.gap_in_view")
    def gap_in_view(self) -> bool:
        """As `lane.gap`, but at a crawl only if the car sees far enough back along the next lane."""
        crawls = self.now.speed < min(ROLLING, 0.8 * self.now.cruise_speed)
        return self.gap() and not (crawls and self._is_hidden_behind())

    @fact("lane.blind")
    def blind(self) -> bool:
        """The car slows to wait for a gap, but fog or a queue hides the next lane too near for a car there to stop."""
        now, change = self.now, self._change()
        if change is None or change is self._not_waited_for:
            return False
        slows = self._last_start(change) - self.course.s < stopping_distance(now.speed + 1.0, now.braking)
        # Fog will stay, but other cars may yet move out of the view: that is judged at the last rolling speed.
        is_settled = now.perception.sight < self._view_needed() or now.speed < ROLLING + 1.0
        return slows and is_settled and self._is_hidden_behind()

    @action("lane.roll_on")
    def roll_on(self) -> None:
        """Do not wait for this lane change: make it on the move, or miss it."""
        self._not_waited_for = self._change()

    @fact("lane.gap_closed")
    def gap_closed(self) -> bool:
        """Someone who was hidden comes up in the next lane, and the body has not left its own."""
        now, course, left = self.now, self.course, self.course.left_lane
        if left is None or not course.can_turn_back(now.speed, now.swerving, left.offset):
            return False
        others = in_strip(now.followers(), 0.0, now.half_width + SIDE_ROOM / 2)
        time_left = time_to_cross(course.trajectory.settled_from - course.s, now.speed, now.vehicle) / 2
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
        return NO_LIMIT if change is self._not_waited_for else self.now.stop_at(self._last_start(change))

    @action("lane.change")
    def change(self) -> None:
        """Start the move into the next lane."""
        if change := self._change():
            self.course.change_lane(self.now.pose, self._length(change))
            self.now.plan_changed()

    @request("lane.let_by")
    def let_by(self) -> Limit:
        """In a lane change at a crawl, halt for those who drive up in the new lane, while they can still get past."""
        now, course = self.now, self.course
        if course.left_lane is None or course.settled or now.speed > ROLLING:
            return NO_LIMIT
        if abs(course.offset) - course.nose_aside < now.vehicle.width:
            return NO_LIMIT
        # One who stands may be waiting for the car, so waiting for them could last for ever.
        moving = [other for other in in_strip(now.followers(), 0.0, now.half_width + SIDE_ROOM / 2) if other.moving]
        return NO_LIMIT if clear_behind(moving, course.s, now.speed, now.vehicle, 0.0) else now.stop_at(course.s)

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

    @once_a_step
    def _is_hidden_behind(self) -> bool:
        now, course, change = self.now, self.course, self._change()
        if change is None:
            return False
        aside, tracks = self._aside(change), now.perception.tracks
        # Whoever is hidden by someone in that lane is also held back by them.
        in_that_lane = [other.id for other in in_strip(now.followers(), aside, SIDE_ROOM)]
        screens = tracks[~np.isin(tracks[:, ID], in_that_lane)]
        view = view_behind(*course.road_behind(), aside, now.pose, now.perception.sight, screens)
        return view < self._view_needed()

    def _view_needed(self) -> float:
        limit = self.course.path.speed_limit.item(self.course.path.index(self.course.s))
        speed = limit if limit < math.inf else UNSEEN_SPEED_WITHOUT_LIMIT
        return stopping_distance(speed, UNSEEN_BRAKING, UNSEEN_REACTION)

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
