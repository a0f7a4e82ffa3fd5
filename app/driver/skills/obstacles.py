"""Whatever is in the car's way, or is about to be."""

import math
from typing import NamedTuple

from app.driver.queues import has_cause_to_wait
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import fact, request
from controllers.corridor import MOVING, Neighbour, gap_to_points
from controllers.speed_control import STANDSTILL
from controllers.speed_planning import (
    NO_LIMIT,
    Limit,
    approach,
    deceleration_behind,
    deceleration_to_stop,
    follow,
    strictest,
)
from controllers.walls_ahead import gap_to_walls
from sensors.road_users import BICYCLE, PEDESTRIAN, UNSEEN_FOR

QUEUE_GAP = 2.5  # m
PULL_OUT_GAP = 7.0  # m that a car leaves behind something that may never move: the car has no reverse
CROSSING_GAP = 3.0  # m before someone who crosses
LAST_GAP = 0.5  # m that an emergency stop aims to leave
NOT_WORTH_CREEPING = 0.5  # m; the noise of a measured gap would flick between throttle and brake
CROSSING_HORIZON = 5.0  # s
CROSSING_MARGIN = 1.5  # s by which someone on foot must miss the car
CUT_IN_HORIZON = 1.5  # s
ONCOMING_HORIZON = 5.0  # s
GUESSED_AFTER = 0.5  # s unseen, after which a fast oncoming track, carried straight on, has left its lane in a bend


class Threat(NamedTuple):
    limit: Limit
    deceleration: float  # that avoids contact


NO_THREAT = Threat(NO_LIMIT, 0.0)


def _worse(first: Threat, second: Threat) -> Threat:
    return Threat(strictest(first.limit, second.limit), max(first.deceleration, second.deceleration))


class Obstacles(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._seen_driving: dict[float, float] = {}  # track id → when

    @fact("obstacle.ahead")
    def ahead(self) -> bool:
        """A road user, or something that only the lidar sees, is in the car's way."""
        return self._in_the_way() is not NO_THREAT

    @fact("obstacle.gone")
    def gone(self) -> bool:
        """Nothing is in the car's way."""
        return not self.ahead()

    @fact("pedestrian.crossing")
    def crossing(self) -> bool:
        """A pedestrian or a crossing cyclist is in the car's path, or heading into it."""
        return self._crossing() is not NO_THREAT

    @fact("pedestrian.clear")
    def crossing_clear(self) -> bool:
        """Nobody is in the car's path or heading into it."""
        return not self.crossing()

    @fact("collision.imminent")
    def imminent(self) -> bool:
        """Firm braking is not enough to avoid contact."""
        return self.now.speed > 1.0 and self._deceleration_needed() > self.now.firm_braking

    @fact("collision.averted")
    def averted(self) -> bool:
        """Ordinary braking is enough again."""
        return self.now.speed < STANDSTILL or self._deceleration_needed() < self.now.braking

    @request("obstacle.follow")
    def follow(self) -> Limit:
        """Keep a safe gap to whatever is in the way, and halt behind it if it stands."""
        return self._in_the_way().limit

    @request("pedestrian.yield")
    def give_way(self) -> Limit:
        """Halt before those who cross."""
        return self._crossing().limit

    @request("brake.emergency")
    def brake(self) -> Limit:
        """Brake as hard as it takes to avoid contact."""
        self.now.firm_braking = 1.25 * self._deceleration_needed() + 0.5
        return Limit(0.0, -self.now.firm_braking)

    def _deceleration_needed(self) -> float:
        return min(max(self._in_the_way().deceleration, self._crossing().deceleration), 20.0)

    @once_a_step
    def _in_the_way(self) -> Threat:
        now = self.now
        worst = NO_THREAT
        for other in now.neighbours:
            if other.s > self.course.s and not _is_crossing(other):
                gap = other.gap if other.gap < math.inf else self._gap_after_cutting_in(other)
                if gap < now.horizon + now.headway * now.speed and (threat := self._threat_from(other, gap)):
                    worst = threat if worst is NO_THREAT else _worse(worst, threat)
        if lidar := now.perception.lidar:
            tracks = now.tracks_as_scanned(lidar.t)
            gap = gap_to_points(
                self.course.trajectory, lidar.obstacles, tracks, self.course.s, now.horizon, now.vehicle
            )
            if gap < self._left_to_drive():
                worst = _worse(worst, self._standing(gap, QUEUE_GAP))
        if now.road_map.buildings:
            gap = gap_to_walls(self.course.trajectory, now.road_map.walls, self.course.s, now.horizon, now.vehicle)
            if gap < self._left_to_drive():
                worst = _worse(worst, self._standing(gap, QUEUE_GAP))
        return worst

    def _threat_from(self, other: Neighbour, gap: float) -> Threat | None:
        now = self.now
        if gap > self._left_to_drive():
            return None
        if other.along < -MOVING:
            if now.perception.tracks[int(other.row), UNSEEN_FOR] > GUESSED_AFTER:
                return None
            closing = now.speed - other.along
            if gap > ONCOMING_HORIZON * closing + PULL_OUT_GAP or other.rear > now.back_in_lane_at:
                return None
            # The other brakes too, so the road between is shared by speed.
            return self._standing(gap * max(now.speed / closing, 0.5), QUEUE_GAP)
        if other.along < MOVING:
            return self._standing(gap, self._gap_at_rest(other))
        self._note_driving(other)
        spare = gap - self._gap_at_rest(other)
        return Threat(
            follow(spare, now.speed, other.along, other.acceleration, now.braking, now.headway),
            deceleration_behind(gap - LAST_GAP, now.speed, other.along, other.acceleration),
        )

    def _standing(self, gap: float, wanted: float) -> Threat:
        now = self.now
        # A gap that is only nice to have is not worth harder braking than planned.
        comfortable = min(now.speed**2 / (2 * now.braking), gap - QUEUE_GAP)
        room = max(gap - wanted, comfortable) if now.speed > 1.0 else gap - wanted
        if room < NOT_WORTH_CREEPING and now.speed < 4 * STANDSTILL:
            room = min(room, 0.0)
        return Threat(approach(room, now.speed, now.braking), deceleration_to_stop(gap - LAST_GAP, now.speed))

    def _left_to_drive(self) -> float:
        now = self.now
        end = now.navigator.end if now.stopping_place is None else now.stopping_place
        return end - self.course.s + LAST_GAP

    def _gap_at_rest(self, other: Neighbour) -> float:
        now = self.now
        if not self.course.in_lane or now.stopping_place is not None or other.rear > now.leaves_lane_at:
            return 1.0 if other.along < MOVING else QUEUE_GAP
        queues = other.kind != BICYCLE and other.id in self._seen_driving and has_cause_to_wait(now, other)
        return QUEUE_GAP if queues else PULL_OUT_GAP * now.vehicle.body.scale + other.margin

    def _note_driving(self, other: Neighbour) -> None:
        if other.id not in self._seen_driving:
            self._seen_driving = {key: t for key, t in self._seen_driving.items() if self.now.t - t < 120.0}
        self._seen_driving[other.id] = self.now.t

    def _gap_after_cutting_in(self, other: Neighbour) -> float:
        if abs(other.across) < 2 * MOVING or other.along < -MOVING or other.rear < self.now.front:
            return math.inf
        aside, towards = self._beside_the_path(other)
        if towards <= 0 or aside > min(towards * CUT_IN_HORIZON, 1.5):
            return math.inf
        return other.rear - self.now.front

    def _beside_the_path(self, other: Neighbour) -> tuple[float, float]:
        """The room between the car's side and a road user, and the speed at which it closes."""
        offset = other.offset - self.course.trajectory.offset_at(other.s)
        return abs(offset) - other.half_width - self.now.half_width, -other.across * math.copysign(1.0, offset)

    @once_a_step
    def _crossing(self) -> Threat:
        now = self.now
        worst = NO_THREAT
        for other in now.neighbours:
            if _is_crossing(other) and other.s > self.course.s:
                gap = min(other.gap, self._gap_on_entering(other))
                if gap < min(now.horizon, self._left_to_drive() + CROSSING_GAP):
                    worst = _worse(worst, self._standing(gap, CROSSING_GAP))
        return worst

    def _gap_on_entering(self, other: Neighbour) -> float:
        """The gap to where someone who heads for the path will be on it when the car comes."""
        now = self.now
        aside, towards = self._beside_the_path(other)
        if towards < MOVING or other.front < now.front:
            return math.inf
        enters = max(aside - other.margin, 0.0) / towards
        leaves = (aside + now.vehicle.width + 2 * other.half_width + other.margin) / towards
        gap = other.rear + min(other.along * enters, 0.0) - now.front
        arrives = gap / max(now.speed + 1.0, 3.0)
        passed = (gap + now.vehicle.length + 2 * other.half_length) / max(now.speed, 0.5)
        in_time = enters < min(CROSSING_HORIZON, passed + CROSSING_MARGIN) and leaves > arrives - CROSSING_MARGIN
        return max(gap, 0.0) if in_time else math.inf


def _is_crossing(other: Neighbour) -> bool:
    return other.kind == PEDESTRIAN or (other.kind == BICYCLE and abs(other.across) > abs(other.along))
