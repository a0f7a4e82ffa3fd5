"""Where in the oncoming lane a car may be that the sensors do not show."""

import math
from typing import NamedTuple

from app.driver.passing import Pass, PassPlanner
from app.driver.situation import Situation, Skill
from controllers.corridor import MOVING
from controllers.gaps import SIDE_ROOM, in_strip
from controllers.overtaking import Passing, unseen_speed, unseen_stopping_distance
from controllers.sight_lines import PROBE_SPACING, Span, hidden_spans, still_in_doubt, view_round_bends
from routes.geometry import Pose
from sensors.road_users import PEDESTRIAN

LOOK_PERIOD = 0.19  # s
FORGET_AFTER = 1.0  # s without a look
BEND_AHEAD = 80.0  # m in which a bend would slow a car from beyond the view
DECIDED_AT = 10.0  # m before something that stands, from where the car can no longer drop back
OWN_STOP = 8.0  # m that the car needs itself when it meets someone
FULL_VIEW = 140.0  # m, nearly all that the sensors reach; with it, something that stands is passed on any road


class Coming(NamedTuple):
    place: float  # m to its near end
    speed: float  # towards the car


class OncomingLane(Skill):
    """A stretch that is hidden holds a car, unless none can have entered it since it was last seen empty."""

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._looked_at = -math.inf
        # Places are kept by the odometer, since the course's `s` starts anew with each leg.
        self._in_doubt: list[Span] = []
        self._seen: dict[float, Coming] = {}
        self._lost: list[Coming] = []

    def leaves_time(self, way: Pass, passing: Passing) -> bool:
        """Whether the pass is over before a car from just beyond the view can come."""
        return self._view(way) > passing.metres + self._unseen_speed() * passing.seconds

    def leaves_room(self, way: Pass, passing: Passing) -> bool:
        """Whether such a car could stop short of where the pass ends."""
        needed = passing.metres + unseen_stopping_distance(self._unseen_speed())
        if way.row.speed:  # it can be followed to a place with no bend in sight
            sight = self.now.perception.sight
            return self._view(way) >= needed and self._view_round_bends(way, self.course.s) >= sight
        return self._view(way) >= min(needed, FULL_VIEW)

    def shows_the_way(self, way: Pass, passing: Passing) -> bool:
        """Whether no bend hides the pass from where it is decided, and such a car could stop short of this one."""
        stopping = min(unseen_stopping_distance(self._unseen_speed()) + OWN_STOP, FULL_VIEW)
        to_decision = max(way.row.rear - self.now.front - DECIDED_AT * self.now.vehicle.body.scale, 0.0)
        needed = min(max(passing.metres - to_decision, stopping), FULL_VIEW)
        return self._free_for(way) >= stopping and self._view_round_bends(way, self.course.s + to_decision) >= needed

    def hidden_from(self, eye: Pose, s: float, way: Pass) -> list[Span]:
        """In metres ahead of an eye that is abreast of `s`."""
        senses = self.now.perception
        return hidden_spans(self.course.path, s, self._offset(way, s), eye, senses.sight, senses.tracks)

    def coming(self, way: Pass) -> list[Coming]:
        """Those who come or stand in the way of the pass, as seen or as last seen before they were hidden."""
        now, members = self.now, {other.id for other in way.row.members}
        self.watch(way)
        seen = [
            Coming(other.rear - self.course.s, -other.along)
            for other in in_strip(now.neighbours, way.offset, now.half_width + SIDE_ROOM)
            if other.id not in members and other.front > now.front and other.along < MOVING and other.kind != PEDESTRIAN
        ]
        return seen + [Coming(place - now.odometer, speed) for place, speed in self._lost]

    def watch(self, way: Pass) -> None:
        now, s = self.now, self.course.s
        elapsed = now.t - self._looked_at
        if elapsed < LOOK_PERIOD:
            return
        self._looked_at, here = now.t, now.odometer
        hidden = [Span(here + near, here + far) for near, far in self.hidden_from(now.pose, s, way)]
        if elapsed > FORGET_AFTER:
            self._in_doubt, self._seen, self._lost = hidden, {}, []
        else:
            self._in_doubt = still_in_doubt(self._in_doubt, hidden, self._unseen_speed() * elapsed)
        seen = {
            other.id: Coming(here + other.rear - s, -other.along)
            for other in in_strip(now.neighbours, self._offset(way, s), self.course.half_width_at(s))
            if other.along < -MOVING
        }
        gone = [*self._lost, *(other for number, other in self._seen.items() if number not in seen)]
        moved = (Coming(place - speed * elapsed, speed) for place, speed in gone)
        self._seen = seen
        self._lost = [
            other
            for other in moved
            if any(near - PROBE_SPACING < other.place < far for near, far in hidden)
            and all(abs(other.place - found.place) > 2 * PROBE_SPACING for found in seen.values())
        ]

    def _view(self, way: Pass) -> float:
        return min(self._free_for(way), self._view_round_bends(way, self.course.s))

    def _free_for(self, way: Pass) -> float:
        """Metres to the nearest place that may hold a hidden car."""
        self.watch(way)
        return self._in_doubt[0].near - self.now.odometer

    def _view_round_bends(self, way: Pass, s: float) -> float:
        return view_round_bends(self.course.path, s, self._offset(way, s), self.now.perception.sight)

    def _offset(self, way: Pass, s: float) -> float:
        return way.side * 2 * self.course.half_width_at(s)

    def _unseen_speed(self) -> float:
        path, s = self.course.path, self.course.s
        bend = self.now.shared(PassPlanner).sharpest_bend(s + BEND_AHEAD)
        return unseen_speed(float(path.speed_limit[path.index(s)]), bend)
