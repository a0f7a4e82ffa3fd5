"""Parking at a goal on a shoulder or in a bay."""

from app.driver.refuges.pursuit import VIEW_MARGIN
from app.driver.refuges.shoulder import nobody_comes
from app.driver.refuges.survey import RefugeSurvey, view_of_refuges
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.gaps import time_to_cross
from controllers.parking import TURN_IN_SLACK, entry_to, shortest_entry, stops_within
from controllers.pulling_over import CLEAR_AHEAD, HEAD_START, Entry, parked_offset, usual_entry
from controllers.speed_planning import NO_LIMIT, Limit, approach, strictest
from routes.berths import Berth
from sensors.road_users import STANDING_FOR

NEAR = 60.0  # m besides the way to stop and the way in
ELSEWHERE = 50.0  # m from a goal that is taken, within which another place will do
ON_THE_CENTRE = 0.6  # m from the lane's centre within which the move may start
IN_PLACE = 0.3  # m
LOOK_PERIOD = 0.19  # s
PARKED_AFTER = 0.5  # s
IN_VIEW = 0.8  # share of the sensors' range that the way in may take


class Search:
    """One pass along the goal's refuge."""

    def __init__(self, now: Situation, berth: Berth, notice: float, swerving: float) -> None:
        self.berth, self.notice, self.swerving = berth, notice, swerving
        self.survey = RefugeSurvey(berth.refuge, now.vehicle.width)
        self.here = berth.s - now.course.remaining  # of the car, along the refuge
        self.entered: Entry | None = None
        self._odometer, self._looked_at = now.odometer, -1.0

    def update(self, now: Situation) -> None:
        self.here, self._odometer = self.here + now.odometer - self._odometer, now.odometer
        if self.here > -2 * now.vehicle.length:
            self.here = self.berth.refuge.path.project(now.pose.x, now.pose.y, self.here)[0]
        if now.t - self._looked_at > LOOK_PERIOD:
            self._looked_at, tracks = now.t, now.perception.tracks
            if len(standing := tracks[tracks[:, STANDING_FOR] > PARKED_AFTER]):
                self.survey.note_parked(standing, now.t)
            self.survey.look(now, self.here)


class Parking(Skill):
    _search: Search | None = None

    @fact("parking.near")
    def near(self) -> bool:
        """The goal is on a shoulder or in a bay, and it is time to look at it."""
        now, course = self.now, self.course
        if now.mission.goal_berth is None or self._search or course.change or not now.navigator.ends_at_goal:
            return False
        return course.remaining < NEAR + now.horizon + 8 * now.speed_in_force

    @action("parking.seek")
    def seek(self, notice: float = 3.1, lateral_acceleration: float = 0.7) -> None:
        """Look for the free place nearest the goal. Indicate for `notice` s, and enter with `lateral_acceleration`."""
        now, berth = self.now, self.now.mission.goal_berth
        if berth and self._search is None:
            self._search = Search(now, berth, notice, max(lateral_acceleration, 0.05))
            now.navigator.run_past_the_goal(berth.in_the_lane(-ELSEWHERE - now.vehicle.length))
            now.plan_changed()

    @request("parking.approach")
    def approach(self) -> Limit:
        """Indicate in time, slow to the speed that the way in allows, and wait at the last place to turn in."""
        now, search, entry = self.now, self._search, self._entry()
        if search is None or entry is None or search.entered:
            return NO_LIMIT
        to_start = entry.start - search.here
        if to_start < (search.notice + 0.5) * now.speed + 2.0 and self.course.in_lane:
            now.lamps.ask(search.berth.refuge.side)
        now.leaves_lane_at = now.front + to_start + 0.6 * entry.length
        last = entry.last_start - TURN_IN_SLACK / 2 - search.here
        slowed = approach(to_start, now.speed, now.braking, 0.97 * entry.speed)
        return strictest(slowed, approach(last, now.speed, now.braking))

    @fact("parking.free")
    def free(self) -> bool:
        """The car has indicated, has seen the way in free, and nobody comes from behind on it."""
        now, course, search, entry = self.now, self.course, self._search, self._entry()
        if search is None or entry is None or search.entered or entry.start > search.here:
            return False
        in_lane = course.trajectory.final_offset == 0 and abs(course.offset) < ON_THE_CENTRE
        if not in_lane or now.speed > 1.08 * entry.speed:
            return False
        end = min(entry.stop + now.half_length + CLEAR_AHEAD - 0.1, search.here + view_of_refuges(now) - VIEW_MARGIN)
        return (
            now.lamps.gave_notice(search.berth.refuge.side, now.t, search.notice)
            and search.survey.seen_free(search.here + HEAD_START, end, now.t)
            and nobody_comes(now, entry, time_to_cross(entry.length, now.speed, now.vehicle))
        )

    @action("parking.enter")
    def enter(self) -> None:
        """Start the move in, and plan the stop."""
        course, search, entry = self.course, self._search, self._entry()
        if search and entry:
            place = search.berth.refuge.path.pose_at(entry.stop, entry.offset)
            stop, offset = course.project(place, course.s + entry.stop - search.here)
            course.trajectory.shift(course.s, entry.length, offset)
            search.entered, self.now.stopping_place = entry, stop
            self.now.plan_changed()

    @fact("parking.begun")
    def begun(self) -> bool:
        """The car is on its way into its place, or stands there."""
        return self._search is not None and self._search.entered is not None

    @request("parking.turn_in")
    def turn_in(self) -> Limit:
        """While a move into the place is under way, indicate it and keep to its speed."""
        search = self._search
        if search is None or search.entered is None:
            return NO_LIMIT
        if abs(self.course.offset - search.entered.offset) > IN_PLACE:
            self.now.lamps.ask(search.berth.refuge.side)
        return Limit(search.entered.speed)

    @fact("parking.blocked")
    def blocked(self) -> bool:
        """The body is still in the lane, and the place is taken after all, or someone comes along the shoulder."""
        now, search = self.now, self._search
        if search is None or (entry := search.entered) is None:
            return False
        search.update(now)
        is_open = search.survey.is_open(entry.start + HEAD_START, entry.stop + now.half_length)
        return self.course.can_turn_back(now.speed, now.swerving, 0.0) and not (
            is_open and nobody_comes(now, entry, 0.0)
        )

    @action("parking.give_up")
    def give_up(self) -> None:
        """Steer back to the middle of the lane."""
        if self._search and self._search.entered:
            self.course.return_to_centre(self.now.speed, self.now.swerving)
            self._search.entered = self.now.stopping_place = None
            self.now.plan_changed()

    @fact("parking.missed")
    def missed(self) -> bool:
        """No free place is left ahead within 50 m of the goal."""
        search = self._search
        if search is None or search.entered or self._entry() or not self.course.in_lane:
            return False
        return search.here > search.berth.s  # until then, a nearer look may yet find one

    @action("parking.come_round")
    def come_round(self) -> None:
        """Find a way round to the goal for another try; with none, drive on."""
        now, berth = self.now, self.now.mission.goal_berth
        if berth:
            way_in = berth.in_the_lane(shortest_entry(berth.offset, now.vehicle))
            now.navigator.return_to_the_goal([way_in, berth.in_the_lane()], now.pose, now.speed)
            self._search = None
            now.plan_changed()

    @once_a_step
    def _entry(self) -> Entry | None:
        """To the place nearest the goal that is not known to be taken, and that the car has not passed."""
        now, search, car = self.now, self._search, self.now.vehicle
        if search is None:
            return None
        search.update(now)
        refuge, goal = search.berth.refuge, search.berth.s
        places, usual = [], usual_entry(now.cruise_speed, search.swerving, car)
        for free in search.survey.open_stretches:
            first, last = stops_within(refuge, free, car)
            # A place that takes a crawl in the live lane is worth it only if it is the goal itself.
            unhurried = first if first <= goal <= last else free[0] + usual
            wished = min(max(goal, first, min(unhurried, goal + ELSEWHERE / 2)), last)
            stop = max(wished, search.here + shortest_entry(parked_offset(refuge, wished, car), car))
            if first <= stop <= last and abs(stop - goal) < ELSEWHERE and (stop == wished or wished != goal):
                places.append((abs(stop - goal) + max(unhurried - stop, 0.0), stop, free[0]))
        if not places:
            return None
        _, stop, free_from = min(places)
        earliest = max(free_from - HEAD_START, search.here, stop - IN_VIEW * now.perception.sight)
        return entry_to(refuge, stop, earliest, now.cruise_speed, (search.swerving, now.braking), car)
