"""Where the car waits to overtake: far enough back to pull out, and far enough over to see past."""

import math

from app.driver.landmarks import overlapping
from app.driver.oncoming import OncomingLane
from app.driver.passing import Pass
from app.driver.situation import Situation, Skill
from controllers.overtaking import gap_to_see_past
from controllers.speed_planning import NO_LIMIT, Limit, follow, stopping_distance
from controllers.trajectory import shift_length
from sensors.road_users import TRUCK

WAITING_GAP = 14.0  # m behind an obstacle, which leaves room for a second try
LAST_GAP = 5.5  # m from which a car can still pull out; for a longer vehicle, every gap here grows as this one does
LONGEST_GAP = 30.0  # m behind something slow
STANDING_GAPS = (WAITING_GAP, 20.0, 28.0)  # m
GAP_COST = 1.0  # m of view that each metre further back must gain, since the pass grows with it
ROOM_TO_PEEK = 6.0  # m that the move to the lane's edge takes from rest
INSIDE_THE_LINE = 0.12  # m
PAST_THE_EDGE = 0.08  # m by which the line of sight should miss the obstacle


class WaitingPlace(Skill):
    _lookout: tuple[object, float | None] = (None, None)  # a standing row, and the gap chosen for it

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self.last_gap = LAST_GAP * situation.vehicle.body.scale
        self._further_back = self.last_gap - LAST_GAP
        self._waiting_gap = WAITING_GAP + self._further_back

    def limit(self, way: Pass, stays: bool) -> Limit:
        now, course, row = self.now, self.course, way.row
        touching, gap = row.rear - now.half_length, self._gap_for_a_view(way)
        if gap and stays:
            self._peek(way, touching)
        if row.speed:
            spare = touching - course.s - (gap or 0.0)
            return follow(spare, now.speed, row.speed, 0.0, now.braking, 0.0) if gap else NO_LIMIT
        place = touching - max(gap or 0.0, self._waiting_gap)
        place -= ROOM_TO_PEEK * now.vehicle.body.scale if gap and not stays else 0.0
        soonest = course.s + stopping_distance(now.speed, 0.8 * now.firm_braking, 0.0)
        for stretch in overlapping(course.landmarks.keep_clear, place - now.half_length, place + now.half_length):
            if (outside := stretch.first - now.half_length - 1.0) > soonest - 1.0:
                place = min(place, outside)
        # The car has no reverse, so after a try that stayed within the lane it gives away no more road than it must.
        nose = abs(course.offset) + abs(course.trajectory.slope_at(course.s)) * now.half_length + now.half_width
        moves_on = nose > course.half_width_at(course.s) or course.trajectory.final_offset
        settled = course.trajectory.settled_from + 1.0 if moves_on else -math.inf
        return now.stop_at(min(max(place, soonest, settled), touching - self.last_gap - row.members[0].margin))

    def _eye(self) -> float:
        return max(self.course.half_width_at(self.course.s) - self.now.half_width - INSIDE_THE_LINE, 0.0)

    def _gap_for_a_view(self, way: Pass) -> float | None:
        """From where, at the lane's edge, the oncoming lane can be seen. None if the row does not hide it."""
        if not way.meets_oncoming:
            return None
        if not way.row.speed:
            if self._lookout[0] != (row := (way.row.members[0].id, len(way.row.members))):
                self._lookout = row, self._best_gap(way)
            return self._lookout[1]
        edges = [way.side * other.offset + other.half_width for other in way.row.members if other.kind <= TRUCK]
        if max(edges, default=0.0) < 0.3:
            return None
        oncoming, sight = 2 * self.course.half_width_at(self.course.s), self.now.perception.sight
        gap = gap_to_see_past(max(edges) + PAST_THE_EDGE, self._eye(), oncoming, sight) - self.now.half_length
        return min(max(gap, self._waiting_gap), max(LONGEST_GAP, self._waiting_gap))

    def _best_gap(self, way: Pass) -> float | None:
        """The nearest from which the car sees about as far as from any. What a row hides in between, it can watch."""

        def view(gap: float, aside: float) -> float:
            s = way.row.rear - self.now.half_length - gap
            eye = self.course.path.pose_at(s, way.side * aside)
            return self.now.shared(OncomingLane).hidden_from(eye, s, way)[-1].near - GAP_COST * gap

        views = {gap: view(gap, self._eye()) for gap in (usual + self._further_back for usual in STANDING_GAPS)}
        best = max(views, key=views.__getitem__)
        return None if view(self._waiting_gap, 0.0) >= views[best] else best

    def _peek(self, way: Pass, touching: float) -> None:
        now, course = self.now, self.course
        length = shift_length(self._eye(), max(now.speed + 1.0, 3.0), now.swerving / 2, now.vehicle)
        if course.in_lane and (way.row.speed or course.s + length < touching - self.last_gap):
            course.trajectory.shift(course.s, length, way.side * self._eye())
            now.plan_changed()
