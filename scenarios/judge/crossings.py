"""Follows the body over lane lines, for the rules on moving sideways."""

import math
from dataclasses import dataclass

from controllers.vehicle import Vehicle
from routes.geometry import LEFT, RIGHT
from routes.path import Path
from routes.road_map import RoadMap
from scenarios.judge.moment import Moment
from scenarios.judge.placement import Placement

STRAY = 0.3  # m over a line, up to which the car has not yet crossed it
LONGEST_LEAD_IN = 2.0  # s; a body that has hung over the line for longer was straying before it began to cross
AFTER_A_MOVE = 3.0  # s that the car takes to straighten up
ON_THE_WAYPOINTS = 0.5  # m
TURNED, MOVED = 0.005, 0.2  # rad and m from the lane's centre line, which show that a move has begun
SWING_OUT = 3.5  # m before and after a turn, for each metre by which an end is further from the centre than a car's
SIDES = {"left": LEFT, "right": RIGHT, "": 0}


@dataclass
class Crossing:
    side: int  # which way the car is going
    began: float  # when the body reached the line
    excused: bool  # under way at the start or the failure, a return from an overtake, or drawn by the waypoints
    signalled_for: float | None = None  # s of indicator at the line; None without it
    crossed_at: float | None = None  # when it was more than a stray
    ended_at: float | None = None
    depth: float = 0.0  # how far the body is over the line
    meant: bool = False  # signalled, or drawn by the waypoints


class Crossings:
    def __init__(self, road_map: RoadMap, vehicle: Vehicle, waypoints: Path | None) -> None:
        self.current: Crossing | None = None  # kept for the step in which it ends
        self.excused_until = -1.0  # of a move that was under way at the failure, or returns from an overtake
        self.last_stray_speed: float | None = None  # at the last line that it crossed without indicating
        self.last_crossed = -math.inf  # when the body was last well over a line
        self._lanes = road_map.lanes
        self._vehicle = vehicle
        self._waypoints = waypoints
        self._last: Placement | None = None
        self._indicator, self._indicator_since, self._indicator_until, self._was_on = 0, 0.0, -math.inf, False
        self._excuse_next = False

    def update(self, moment: Moment, at: Placement | None, failure_begins: bool) -> None:
        t = moment.truth.t
        self._follow_indicator(SIDES[moment.command.indicator], t)
        if self.current and self.current.ended_at is not None:
            self.current = None
        if at is not None:
            if at.marked:
                self._follow_body(moment, at)
            elif self.current:
                self.current.ended_at = t
            self._excuse(at, t, failure_begins)
        self._last = at

    def _excuse(self, at: Placement, t: float, failure_begins: bool) -> None:
        crossing, kerb = self.current, at.lane.kerb_side
        setting_out = self._was_on and (self._indicator * at.heading > TURNED or self._indicator * at.offset > MOVED)
        if failure_begins and crossing and crossing.crossed_at is not None:
            crossing.excused = True
        self._excuse_next = (self._excuse_next or (failure_begins and setting_out and at.marked)) and self._was_on
        if crossing and (self._excuse_next or (crossing.side == kerb and at.oncoming)):
            crossing.excused, self._excuse_next = True, False
        returning = at.marked and (at.oncoming or bool(crossing and crossing.side != kerb)) and kerb * at.heading > 0
        straightening = failure_begins and at.marked and abs(at.heading) > TURNED and abs(at.offset) > MOVED
        if self._excuse_next or returning or straightening or (crossing and crossing.excused):
            self.excused_until = t + AFTER_A_MOVE

    def _follow_indicator(self, side: int, t: float) -> None:
        if side:
            if side != self._indicator or not self._was_on:
                self._indicator, self._indicator_since = side, t
            self._indicator_until = t
        self._was_on = bool(side)

    def _follow_body(self, moment: Moment, at: Placement) -> None:
        t, edge = moment.truth.t, at.nearer_edge
        if not 0 < at.over(edge) < self._vehicle.width:
            if self.current:
                self.current.ended_at = t
            return
        crossing = self.current = self.current or self._begin(at, t)
        crossing.depth = at.over(edge) if crossing.side == edge else self._vehicle.width - at.over(edge)
        if crossing.crossed_at is None:
            began = max(crossing.began, t - LONGEST_LEAD_IN)
            signalled = self._indicator == crossing.side and self._indicator_until >= began
            drawn = self._is_on_the_waypoints(moment) or self._must_swing_out(at)
            crossing.meant = signalled or drawn
            if crossing.depth > STRAY + at.unavoidable:
                crossing.crossed_at, crossing.began = t, began
                crossing.excused |= drawn
                if signalled:
                    crossing.signalled_for = max(began - self._indicator_since, 0.0)
                else:
                    self.last_stray_speed = moment.truth.speed
        if crossing.crossed_at is not None:
            self.last_crossed = t

    def _begin(self, at: Placement, t: float) -> Crossing:
        last, edge = self._last, at.nearer_edge
        if last is None:
            return Crossing(edge, t, excused=True)
        if not last.marked:  # there was no line to cross, so a signalled move is simply carried on
            return Crossing(edge, t, excused=self._indicator_until > t - AFTER_A_MOVE or not last.lane.junction)
        from_outside = last.over(last.nearer_edge) > self._vehicle.width / 2
        return Crossing(-edge if from_outside else edge, t, excused=False)

    def _must_swing_out(self, at: Placement) -> bool:
        """A long vehicle is still turning when its centre has left the junction, or before it is in it."""
        lane, reach = at.lane, SWING_OUT * self._vehicle.body.extra_overhang
        near = (lane.predecessors if at.station < reach else []) + (
            lane.successors if lane.path.length - at.station < reach else []
        )
        return any(self._lanes[index].turn != "straight" for index in near)

    def _is_on_the_waypoints(self, moment: Moment) -> bool:
        x, y, _ = moment.truth.pose
        return self._waypoints is not None and abs(self._waypoints.project(x, y)[1]) < ON_THE_WAYPOINTS
