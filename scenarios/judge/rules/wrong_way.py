"""The car is in an opposing lane only to pass something in its own, and leaves within 5 s of there being room."""

import math
from collections.abc import Iterator

from routes.picture_maps.site import Site
from scenarios.judge.bodies import box_of
from scenarios.judge.case import Case
from scenarios.judge.moment import SAME_LEVEL, STANDSTILL, Moment
from scenarios.judge.pace import meets_a_wall
from scenarios.judge.placement import Placement
from scenarios.judge.rule import Check, Rule
from scenarios.judge.ways import stretch_taken
from sensors.road_users import SPEED, YAW, X, Y, Z
from worlds.world import Truth

SIDE_ROOM = 1.0  # m that the car leaves beside what it passes
ROOM_BEHIND, TIME_BEHIND = 2.0, 1.0  # m and s, that a return leaves to what was passed
ROOM_AHEAD, TIME_AHEAD, CLOSING_TIME = 20.0, 2.0, 5.0  # m, s and s; nearer than that, a return is not worth making
GAINING = 0.3  # m/s
LOOK_BEHIND = 60.0  # m
AGAINST_A_COLOUR = 0.5  # m; a car that only crosses a picture's one-way colour loses less than this against it


class WrongWay(Rule):
    name, unit, standard_limit = "wrong_way", "s", 5.0

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._entered_at: float | None = None
        self._room_since = 0.0
        self._had_cause = False
        self._lost = 0.0  # m against the colours of a picture
        self._was_at: complex | None = None

    def each_step(self, moment: Moment) -> Check | None:
        case, at, truth = self.case, self.case.at, moment.truth
        if at is None or not case.failure.can_steer:
            return None
        site = case.road_map.site
        if not (self._is_against_the_colours(site, truth) if site else self._is_against_the_traffic(at, truth)):
            self._entered_at = None
            return Check(self.limit)
        if self._entered_at is None:
            self._entered_at = self._room_since = truth.t - case.step
            self._had_cause = len(case.history) == 1  # the scenario put it there
        passing = list(self._things_to_pass(truth))
        self._had_cause |= bool(passing)
        if any(passing):
            self._room_since = truth.t
        where = "against a one-way colour" if site else "in the oncoming lane"
        if self._had_cause or self.set_limit is not None:
            words = f"The car was still {where} {self.limit:g} s after there was room in its own{' lane' * bool(site)}."
            return Check(self.limit - (truth.t - self._room_since), lambda: words)
        return Check(self._entered_at - truth.t, lambda: f"The car drove {where} with nothing to pass.", 0.0)

    def _is_against_the_colours(self, site: Site, truth: Truth) -> bool:
        here = complex(*truth.pose[:2])
        flow = site.flow_at(here.real, here.imag)
        gained = ((here - (self._was_at or here)) * flow.conjugate()).real
        self._lost, self._was_at = self._lost - gained if flow and gained <= 0 else 0.0, here
        return self._lost > AGAINST_A_COLOUR

    def _is_against_the_traffic(self, at: Placement, truth: Truth) -> bool:
        """Not where a lane of its own direction, or of a junction, lies there too."""
        if (
            not at.oncoming
            or at.lane.junction is not None
            or at.lane.type == "bidirectional"
            or abs(at.offset) > at.half_width
        ):
            return False
        road_map = self.case.road_map
        for index, station, _ in road_map.lanes_at(truth.pose.x, truth.pose.y, truth.z):
            lane = road_map.lanes[index]
            along = math.cos(truth.pose.yaw - lane.path.heading[lane.path.index(station)]) > 0
            if lane.drivable and (along or lane.junction is not None):
                return False
        return True

    def _things_to_pass(self, truth: Truth) -> Iterator[bool]:
        """For each thing near the car in its own lane, whether it leaves no room to return."""
        case, (way, station, _) = self.case, self.case.now.outlook
        if not way.lanes:
            return
        front, rear = station + case.vehicle.length / 2, station - case.vehicle.length / 2
        half_width = case.vehicle.width / 2 + SIDE_ROOM
        for user in truth.road_users:
            s, _ = way.place(user[X], user[Y], station, 2 * LOOK_BEHIND + CLOSING_TIME * truth.speed)
            first, last = stretch_taken(way.line, box_of(user), s, -half_width, half_width)
            speed = user[SPEED] * math.cos(user[YAW] - way.pose_at(s).yaw)
            if first == math.inf or abs(user[Z] - truth.z) > 2 * SAME_LEVEL:
                continue
            closing = max(truth.speed - speed, 0.0)
            if first > front and first - front < ROOM_AHEAD + TIME_AHEAD * truth.speed + CLOSING_TIME * closing:
                yield closing > GAINING or speed < STANDSTILL or first - front < ROOM_BEHIND + TIME_BEHIND * truth.speed
            elif first <= front and rear - last < ROOM_BEHIND + TIME_BEHIND * max(speed, 0.0):
                yield True
        before = case.now._replace(outlook=case.now.outlook._replace(station=rear - ROOM_BEHIND))
        if meets_a_wall(case, before, case.vehicle.length + ROOM_AHEAD + (TIME_AHEAD + CLOSING_TIME) * truth.speed):
            yield True
