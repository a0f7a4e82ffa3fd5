"""Right of way and gap acceptance, in junctions and where lanes merge."""

import math
from typing import NamedTuple

import numpy as np

from app.driver.conflict_zones import ConflictZones
from app.driver.landmarks import Stretch, overlapping
from app.driver.right_of_way import LIGHT_REACH, Arrival, RightOfWay
from app.driver.situation import Situation, Skill
from app.driver.slots import fact, request
from controllers.corridor import MOVING, Neighbour
from controllers.speed_planning import NO_LIMIT, Limit, deceleration_to_stop, travel_time
from controllers.trajectory import CURVATURE
from routes.junctions import Conflict
from routes.lanes import Signal
from routes.path import Path
from sensors.road_users import PEDESTRIAN

LOOK_PERIOD = 0.19  # s
SHORT_OF = 0.8  # m
LINE_REACH = 12.0  # m before a junction within which its stop line lies
HYSTERESIS = 0.5  # s more that a gap needs once the car is waiting
FOLLOWING_MARGIN = 0.8  # s by which the car passes behind another
OTHERS_ACCELERATION = 1.5
OTHERS_BRAKING = 2.8
OTHERS_STOPPING_TIME = 4.0  # s; anyone further off who must give way still can
LONGEST_CROSSING = 16.0  # s
OTHERS_TURNING_SPEED = 5.0
WAITING_NEAR = 15.0  # m from a conflict within which a standing vehicle may be about to go
CRAWLING = 1.5  # m/s
QUEUE_SPACING = 14.0  # m


class Outlook(NamedTuple):
    """Each is the `s` at which the car's centre would wait, or infinite."""

    traffic: float = math.inf
    traffic_nearly: float = math.inf
    standoff: float = math.inf


class Junctions(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._others = RightOfWay(situation.road_map)
        self._latest: tuple[float, Path | None, Outlook] = (-math.inf, None, Outlook())

    @fact("junction.traffic")
    def traffic(self) -> bool:
        """Someone with the right of way is coming, or a queue leaves no room beyond the junction."""
        return self._outlook().traffic < math.inf

    @fact("junction.gap")
    def gap(self) -> bool:
        """There is time to cross or merge, and room beyond."""
        return self._outlook().traffic_nearly == math.inf

    @fact("junction.standoff")
    def standoff(self) -> bool:
        """A standing vehicle has the right of way, or is in the way, and does not go."""
        return self._outlook().standoff < math.inf and not self.traffic()

    @fact("junction.free")
    def free(self) -> bool:
        """No standing vehicle has a claim on the junction."""
        return self._outlook().standoff == math.inf

    @request("junction.hold")
    def hold(self) -> Limit:
        """Wait before the junction or, once inside, before the lane that is not free."""
        place = min(self._outlook())
        return self.now.stop_at(place) if place < math.inf else NO_LIMIT

    def _outlook(self) -> Outlook:
        t, path, outlook = self._latest
        if self.now.t - t > LOOK_PERIOD or path is not self.course.path:
            outlook = self._look()
            self._latest = self.now.t, self.course.path, outlook
        return outlook

    def _look(self) -> Outlook:
        now, s, landmarks = self.now, self.course.s, self.course.landmarks
        junctions = list(overlapping(landmarks.junctions, s, s + now.horizon + now.vehicle.body.extra_overhang))
        last = max(s + now.horizon, junctions[-1].last if junctions else s)
        if now.stopping_place is not None:
            last = min(last, now.stopping_place)
        zones = now.shared(ConflictZones).between(s, last)
        found = [self._beyond(junction) for junction in junctions if junction.first < last]
        if zones and len(now.perception.tracks):
            first, end = min(zone.first for zone, _ in zones), max(zone.last for zone, _ in zones)
            gives_way = any(conflict.gives_way for _, conflict in zones)
            seconds = LONGEST_CROSSING * math.sqrt(now.vehicle.body.scale) if gives_way else OTHERS_STOPPING_TIME
            own_lanes = {run.lane for run in landmarks.runs_between(s - 40, last)}
            middle = self.course.path.pose_at((first + end) / 2)
            self._others.observe(now.perception.tracks, own_lanes, middle, (end - first) / 2, seconds)
            found += [self._at_zone(zone, conflict, junctions) for zone, conflict in zones]
        return Outlook(*map(min, zip(Outlook(), *found, strict=True))) if found else Outlook()

    def _gate(self, junction: Stretch) -> float:
        """Where to wait outside a junction: at its line, else clear of it and of its crosswalk."""
        landmarks = self.course.landmarks
        edge = next(overlapping(landmarks.keep_clear, junction.first, junction.last)).first
        lines = landmarks.lines_between(junction.first - LINE_REACH, junction.first + 1.0)
        return min([edge, *(line.s for line in lines[-1:])]) - SHORT_OF - self.now.half_length

    def _can_stop_at(self, s: float) -> bool:
        room = s + SHORT_OF - self.course.s
        return room > 0 and deceleration_to_stop(room, self.now.speed) <= self.now.firm_braking

    def _beyond(self, junction: Stretch) -> Outlook:
        """Whether the exit has room for the car."""
        gate = self._gate(junction)
        if not self._can_stop_at(gate):
            return Outlook()
        clear_to = junction.last + self.now.vehicle.length + 3.0
        for other in self.now.neighbours:
            in_the_way = other.gap < math.inf and other.kind != PEDESTRIAN and junction.first < other.s
            if in_the_way and other.rear < clear_to and -MOVING < other.along < CRAWLING and other.acceleration < 0.5:
                return Outlook(gate, gate) if self._is_queueing(other) else Outlook(standoff=gate)
        return Outlook()

    def _is_queueing(self, other: Neighbour) -> bool:
        first, last = other.front, other.front + QUEUE_SPACING
        ahead = any(
            first < rest.s < last and abs(rest.offset) < 1.5 and rest.id != other.id for rest in self.now.neighbours
        )
        held = ahead or bool(self.course.landmarks.lines_between(first, last))
        return other.standing_for < 2.0 or (held and other.standing_for < 60.0)

    def _at_zone(self, zone: Stretch, conflict: Conflict, junctions: list[Stretch]) -> Outlook:
        arrivals = self._others.arrivals(conflict)
        if not arrivals:
            return Outlook()
        extra = self.now.vehicle.body.extra_overhang
        gates = [self._gate(junction) for junction in overlapping(junctions, zone.first, zone.last + extra)][:1]
        place = next((s for s in (*gates, zone.first - SHORT_OF) if self._can_stop_at(s)), math.inf)
        slack, standoff = math.inf, False
        for other in arrivals:
            if self._held_by_its_light(other, zone):
                continue
            if other.speed < MOVING:
                standoff |= other.distance < (WAITING_NEAR if conflict.gives_way else 0.0)
            elif conflict.gives_way or other.speed**2 / (2 * OTHERS_BRAKING) > other.distance - 0.5:
                slack = min(slack, self._slack(zone, conflict, other))
        return Outlook(*(place if holds else math.inf for holds in (slack < 0, slack < HYSTERESIS, standoff)))

    def _held_by_its_light(self, other: Arrival, zone: Stretch) -> bool:
        if other.light is None or other.speed**2 / (2 * 4.0) > other.to_light + 1.0:
            return False
        own = self._own_light(zone)
        if own and own.group is not None and own.group == other.light.group:
            return own.phase != other.light.phase
        return self.now.perception.lights.colour(other.light.id) == "red"

    def _own_light(self, zone: Stretch) -> Signal | None:
        lines = self.course.landmarks.lines_between(zone.first - LIGHT_REACH, zone.first + self.now.half_length)
        return self.now.road_map.signals.get(lines[-1].signal) if lines and lines[-1].kind == "light" else None

    def _slack(self, zone: Stretch, conflict: Conflict, other: Arrival) -> float:
        """Seconds to spare if the car goes now, before or behind the other; negative if it must not."""
        now, path, s = self.now, self.course.path, self.course.s
        curvature = self.course.trajectory.samples[CURVATURE] if now.vehicle.body.outsize else path.curvature
        bend = float(np.abs(curvature[path.index(zone.first - 5) : path.index(zone.last) + 1]).max())
        top = min(now.cruise_speed, math.sqrt(now.cornering / max(bend, 1e-5)))
        enters = travel_time(zone.first - s, now.speed, now.acceleration, max(top, now.speed))
        leaves = travel_time(zone.last - s, now.speed, 0.8 * now.acceleration, top) + 0.5 / (1 + now.speed)

        other_enters = travel_time(other.distance, other.speed, OTHERS_ACCELERATION, max(other.speed, 8.0))
        turns = now.road_map.lanes[conflict.other].turn != "straight"
        through = min(other.speed, OTHERS_TURNING_SPEED) if turns else other.speed
        other_leaves = (other.distance + conflict.other_leave - conflict.other_enter) / through
        catching_up = max(through - top, 0.0) / (2 * OTHERS_BRAKING) if conflict.kind == "merge" else 0.0
        return max(other_enters - leaves - catching_up - now.style.gap_margin, enters - other_leaves - FOLLOWING_MARGIN)
