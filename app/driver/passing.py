"""Works out what there is to overtake, on which side, and how long it would take."""

import math
from typing import NamedTuple

import numpy as np

from app.driver.landmarks import overlapping
from app.driver.queues import AT_THE_KERB, PAUSE, has_cause_to_wait, is_parked
from app.driver.situation import Situation, Skill, once_a_step
from controllers.corridor import MOVING, Neighbour
from controllers.overtaking import Passing, Row, clear_of, time_to_pass
from controllers.trajectory import shift_length, shift_speed
from sensors.road_users import BICYCLE, PEDESTRIAN

RETURN_ROOM = 32.0  # m between two obstacles that a car needs to come back in and pull out again
SLOW = 0.6  # share of the speed in force below which a vehicle is worth passing
SLOW_FOR = 6.0  # s
NEAR = 30.0  # m; more than the car ever hangs back
EXIT_LENGTH = 12.0  # m
CLOSE_BEHIND = 10.0  # m
CREEPING = 2.5  # m/s
EARLY, EARLY_AT_REST = 2.0, 6.0  # s and m by which a move out may begin before it has to
OUT_BEFORE = 0.75  # m before the row at which the car's centre has moved fully out
MOVE_BESIDE_WALLS = 8.0  # m before and after a row in which a picture must leave room for the pass
OFF_WALLS = 0.4  # m
STILL_OUT = 0.55  # share of the return during which the body is over the line


class Pass(NamedTuple):
    row: Row
    offset: float
    crosses_line: bool
    meets_oncoming: bool

    @property
    def side(self) -> int:
        return int(math.copysign(1, self.offset))


class PassPlanner(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._scale = situation.vehicle.body.scale
        self.return_room = RETURN_ROOM * self._scale
        self._slow_since: tuple[float, float] = (-1.0, 0.0)  # a track's id, and the time
        self._held_since: tuple[float, float] = (-1.0, 0.0)

    @once_a_step
    def blockers(self) -> list[Neighbour]:
        """What is in the lane and not yet passed, nearest first."""
        now, s = self.now, self.course.s
        found = [
            other
            for other in now.neighbours
            if abs(other.offset) < other.half_width + other.margin + now.half_width + 0.1
            and other.along > -MOVING
            and other.kind != PEDESTRIAN
            and abs(other.across) < max(other.along, MOVING)
            and (s < clear_of(other, now.vehicle) if self.course.trajectory.final_offset else s < other.s)
        ]
        return sorted(found, key=lambda other: other.s)

    @once_a_step
    def row(self) -> Row | None:
        members: list[Neighbour] = []
        for other in self.blockers():
            if members and (other.rear - members[-1].front > self.return_room or self._pulls_away(other)):
                break
            members.append(other)
        return Row(members) if members else None

    @once_a_step
    def wanted(self) -> Pass | None:
        """The pass that the first obstacle calls for, or will if it stays, where there is a way round."""
        now, row = self.now, self.row()
        if row is None or now.stopping_place is not None:
            return None
        first = row.members[0]
        if row.rear > min(now.leaves_lane_at, now.navigator.end + now.half_length + 1.0):
            return None
        if row.rear - now.front > now.horizon + 2 * now.speed + NEAR * self._scale or not self._worth_passing(first):
            return None
        if not all(
            is_parked(now, other) or other.kind == BICYCLE or not has_cause_to_wait(now, other)
            for other in row.members[1:]
        ):
            return None
        return self.way_round(row)

    def held_for(self, row: Row) -> float:
        """Seconds for which the car has stood behind this row."""
        now, first = self.now, row.members[0]
        far_from_the_exit = self.blocks_an_exit(row) and first.rear - now.front > CLOSE_BEHIND * self._scale
        if self._held_since[0] != first.id or now.speed > CREEPING or far_from_the_exit:
            self._held_since = first.id, now.t
        return now.t - self._held_since[1]

    def stays(self, row: Row) -> bool:
        """Whether the row has shown that it has not just paused."""
        first, held_for = row.members[0], self.held_for(row)
        if first.moving or first.kind == BICYCLE:
            return True
        return is_parked(self.now, first) and (not self.blocks_an_exit(row) or held_for > PAUSE)

    def blocks_an_exit(self, row: Row) -> bool:
        """Such a vehicle was seen from afar for a while, but has yet to be waited for from close behind."""
        first = row.members[0]
        in_exit = any(overlapping(self.course.landmarks.junctions, first.rear - EXIT_LENGTH, first.rear))
        return in_exit and not first.moving and first.kind < BICYCLE and abs(first.offset) <= AT_THE_KERB

    def way_round(self, row: Row, only_side: int = 0) -> Pass | None:
        course = self.course
        places = (row.rear, course.s, course.s - 15.0, course.s - 30.0, row.rear + 20.0)
        lane = next((lane for s in places if (lane := course.lane_at(s)) and not lane.junction), None)
        if lane is None:
            return None
        own_room, ways = course.half_width_at(row.rear), []
        for side in (only_side,) if only_side else (-lane.kerb_side, lane.kerb_side):
            index = lane.neighbour(side)
            beside = None if index is None else self.now.road_map.lanes[index]
            room = own_room + (float(np.median(beside.path.width[::8])) if beside and beside.drivable else 0.0)
            if site := self.now.road_map.site:
                reach = MOVE_BESIDE_WALLS * self._scale
                room = site.free_beside(course.path, row.rear - reach, row.members[-1].front + reach, side) - OFF_WALLS
            offset = row.offset_to_pass(side, room, own_room, self.now.vehicle)
            if offset is not None and offset * side > 0:
                crosses = abs(offset) + self.now.half_width > own_room
                ways.append(Pass(row, offset, crosses, crosses and beside is not None and not beside.runs_with(lane)))
        return min(ways, key=lambda way: (way.crosses_line, way.meets_oncoming), default=None)

    def move_out(self, way: Pass) -> tuple[float, float]:
        """The `s` at which to start moving out, and the length of the move."""
        now, s = self.now, self.course.s
        aside = way.offset - self.course.trajectory.offset_at(s)
        closing = max(now.speed - way.row.speed, 1.0)
        room = way.row.rear - OUT_BEFORE * self._scale - way.row.members[0].margin - s
        room += way.row.speed * min(room / closing, 3.0)
        speed = min(self.top_speed(way), math.sqrt(now.speed**2 + now.acceleration * max(room, 0.0)))
        comfortable = shift_length(aside, max(speed, now.speed), now.swerving, now.vehicle)
        # A move that starts as it is decided is gentler, and needs no new plan if a failure comes meanwhile.
        longest = comfortable if way.row.speed else comfortable + EARLY * now.speed + EARLY_AT_REST
        length = max(min(longest, room), shift_length(aside, 0.0, now.swerving, now.vehicle))
        return (s if way.row.speed else s + max(room - length, 0.0)), length

    def timing(self, way: Pass) -> Passing:
        """From now until the body is back over the line, by the car's own acceleration."""
        now, s, top = self.now, self.course.s, self.top_speed(way)
        to_gain = way.row.passed_at(now.vehicle) - s
        slowly, out_speed = 0.0, top
        if abs(way.offset - self.course.offset) > 0.5 and not way.row.speed:
            start, length = self.move_out(way)
            slowly, out_speed = min(start - s + 0.8 * length, to_gain), shift_speed(way.offset, length, now.swerving)
        stages = ((slowly, min(out_speed, top)), (to_gain - slowly, top))
        passing = time_to_pass(stages, now.speed, way.row.speed, 0.9 * now.acceleration)
        speed = min(top, now.speed + now.acceleration * passing.seconds)
        back = STILL_OUT * shift_length(way.offset, speed, now.style.swerving, now.vehicle)
        return Passing(passing.seconds + back / max(speed, 1.0), passing.metres + back)

    def top_speed(self, way: Pass) -> float:
        now = self.now
        bend = self.sharpest_bend(way.row.passed_at(now.vehicle) + 20.0)
        return min(now.cruise_speed, math.sqrt(now.cornering / max(bend, 1e-5)))

    def sharpest_bend(self, until: float) -> float:
        path, first = self.course.path, self.course.path.index(self.course.s)
        return float(np.abs(path.curvature[first : max(path.index(until), first) + 1]).max())

    def _pulls_away(self, other: Neighbour) -> bool:
        return other.along > max(self.now.speed, SLOW * self.now.speed_in_force)

    def _worth_passing(self, other: Neighbour) -> bool:
        now = self.now
        if not other.moving:
            return is_parked(now, other) or not has_cause_to_wait(now, other)
        slow = other.along < SLOW * now.cruise_speed
        if other.kind == BICYCLE:
            return other.along < now.cruise_speed - 2.0
        if self._slow_since[0] != other.id or not slow or abs(other.acceleration) > 0.6:
            self._slow_since = other.id, now.t
        alone = len(self.blockers()) == 1 or self.blockers()[1].rear - other.front > 2 * self.return_room
        return now.t - self._slow_since[1] > SLOW_FOR and alone and not has_cause_to_wait(now, other)
