"""Coming to rest: in the refuge, in the lane, or straight ahead."""

import math

from app.driver.landmarks import Stretch, merged, overlapping
from app.driver.situation import Skill
from app.driver.slots import action, fact, request
from app.driver.travel_range import has_drive
from controllers.speed_control import STANDSTILL
from controllers.speed_planning import NO_LIMIT, Limit, stopping_distance
from controllers.trajectory import shift_length
from routes.lane_graph import runs_of

CLEAR_BY = 0.8  # m between the body and a junction or crosswalk
AT_THE_PLACE = 0.4  # m
INSIDE_THE_LINE = 0.15  # m
SIGHT_USED_UP = 3.0  # m
TO_A_STRAIGHT = 100.0  # m that a long vehicle drives on, to stop where it fits in its lane


class Halting(Skill):
    @action("halt.plan")
    def plan(self, deceleration: float = 2.0) -> None:
        """Pick the place for a stop in the lane with `deceleration`, clear of junctions and crosswalks."""
        now, course = self.now, self.course
        now.navigator.stay_in_lane(now.pose, now.speed)
        now.navigator.roll_on()
        planned = min(max(deceleration, 0.1), 0.9 * now.firm_braking)
        soonest = course.s + stopping_distance(now.speed, 0.9 * now.firm_braking)
        wished, reach = course.s + stopping_distance(now.speed, planned), now.half_length + CLEAR_BY
        banned = [Stretch(first - reach, last + reach) for first, last in course.landmarks.keep_clear]
        place = _outside(banned, wished, soonest)
        if now.vehicle.body.outsize and now.perception.sight and has_drive(now):
            straighter = _outside(merged(banned + self._where_it_overhangs()), wished, soonest)
            place = straighter if straighter < min(place + TO_A_STRAIGHT, now.navigator.end) else place
        now.stopping_place = min(place, now.navigator.end)
        self._end_within_the_lines(now.stopping_place)
        now.plan_changed()

    def _where_it_overhangs(self) -> list[Stretch]:
        """In a bend, a long vehicle may not fit in its lane."""
        s, overhangs = self.course.path.s, self.course.trajectory.overhangs(self.now.vehicle)
        return [Stretch(float(s[first]), float(s[last])) for first, last in runs_of(overhangs > -INSIDE_THE_LINE)]

    def _end_within_the_lines(self, place: float) -> None:
        """The car may have moved over its lane's line, to make room for someone."""
        now, course = self.now, self.course
        offset = course.trajectory.final_offset
        room = max(course.half_width_at(place) - now.half_width - INSIDE_THE_LINE, 0.0)
        if abs(offset) > room:
            inside = math.copysign(room, offset)
            length = shift_length(inside - course.offset, now.speed, now.swerving, now.vehicle)
            course.trajectory.shift(course.s, length, inside)

    @fact("place.overshot")
    def overshot(self) -> bool:
        """The car can no longer stop at its place in the lane, and would end in a junction or on a crosswalk."""
        now, course = self.now, self.course
        if now.stopping_place is None or not course.in_lane:
            return False
        rest = course.s + stopping_distance(now.speed, now.firm_braking)
        return rest > now.stopping_place + CLEAR_BY and any(
            overlapping(course.landmarks.keep_clear, rest - now.half_length, rest + now.half_length)
        )

    @fact("junction.to_clear")
    def junction_to_clear(self) -> bool:
        """The car is in a junction or on a crosswalk, or must cross one to reach its stopping place."""
        now = self.now
        last = self.course.s if now.stopping_place is None else max(now.stopping_place, self.course.s)
        return any(
            overlapping(self.course.landmarks.keep_clear, self.course.s - now.half_length, last + now.half_length)
        )

    @fact("junction.cleared")
    def junction_cleared(self) -> bool:
        """No junction or crosswalk lies under the car or before its stopping place."""
        return not self.junction_to_clear()

    @fact("place.reached")
    def reached(self) -> bool:
        """The car is at its stopping place, or has been halted short of it where it may stay."""
        now, course = self.now, self.course
        if now.stopping_place is None or now.speed > 4 * STANDSTILL:
            return False
        if now.stopping_place - course.s < AT_THE_PLACE:
            return True
        reach = now.half_length + CLEAR_BY / 2
        may_stay = not any(overlapping(course.landmarks.keep_clear, course.s - reach, course.s + reach))
        straight = (
            course.s > course.trajectory.settled_from + 1.0
            or abs(course.offset) + abs(course.trajectory.final_offset) < 0.3
        )
        return now.speed < STANDSTILL and may_stay and straight

    @fact("car.standing")
    def standing(self) -> bool:
        """The car does not move."""
        return self.now.speed < STANDSTILL

    @fact("car.stranded")
    def stranded(self) -> bool:
        """The car stands and can't go on: it has no drive, or has seen no more of the road."""
        now = self.now
        return self.standing() and (not has_drive(now) or now.sight < now.half_length + SIGHT_USED_UP)

    @request("halt.at_place")
    def halt_at_place(self) -> Limit:
        """Brake so as to stop at the planned place."""
        return NO_LIMIT if self.now.stopping_place is None else self.now.stop_at(self.now.stopping_place)

    @request("halt.now")
    def halt_now(self, deceleration: float = 2.0) -> Limit:
        """Brake with `deceleration` wherever the car is, and hold it."""
        self.now.firm_braking = deceleration
        return Limit(0.0, -deceleration)


def _outside(banned: list[Stretch], place: float, soonest: float) -> float:
    """The place itself; else just before the stretch that holds it, if there is room to stop; else just after."""
    while stretch := next(overlapping(banned, place, place), None):
        if soonest <= stretch.first - 0.01 < place:
            place = stretch.first - 0.01
        else:
            soonest = place = stretch.last + 0.01
    return place
