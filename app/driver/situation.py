"""What the driver knows in this step. Every slot reads it."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from app.driver.lamps import Lamps
from app.driver.lidar_outlines import backed_by_points
from app.driver.navigator import Navigator
from controllers.corridor import Neighbour, neighbours_of, neighbours_on
from controllers.settings import Style
from controllers.speed_planning import Limit, approach, stopping_distance
from controllers.vehicle import Vehicle
from routes.geometry import Floats
from routes.mission import Mission
from routes.road_map import RoadMap
from sensors.perception import Perception
from sensors.readings import Readings, Weather

GRAVITY = 9.81
DRY_GRIP = Weather().grip * GRAVITY
FIRM_BRAKING = 3.3  # m/s²; anything harder is an emergency
TRAFFIC_REACH = 160.0  # m

# Shares of the tyres' grip, and of what the brakes and the motor give, that a plan may count on.
GRIP_FOR_PLANS = 0.35
GRIP_FOR_SURPRISES = 0.8
BRAKES_FOR_PLANS = 0.45
MOTOR_FOR_PLANS = 0.8
PULLING_AT = 0.7  # share of the cruise speed at which the motor is taken, as its pull falls with speed


class Situation:
    def __init__(self, road_map: RoadMap, mission: Mission, vehicle: Vehicle, style: Style, senses: Perception) -> None:
        self.road_map = road_map
        self.mission = mission
        self.vehicle = vehicle
        self.style = style
        self.perception = senses
        self.navigator = Navigator(road_map, mission, vehicle)
        self.course = self.navigator.course
        self.lamps = Lamps()
        self.half_length = vehicle.length / 2
        self.half_width = vehicle.width / 2

        self.odometer = 0.0
        self.t = 0.0
        self.memo: dict[object, Any] = {}
        self._shared: dict[type, Any] = {}
        self._seen_until = 0.0
        self._conditions: object = None

        # What the chart has asked for, and several slots must respect.
        self.headway = style.headway
        self.swerving = style.swerving
        self.most_cornering = style.cornering
        self.cruise_share = 1.0
        self.least_cruise = 0.0
        self.stopping_place: float | None = None  # `s` of the car's centre
        self.leaves_lane_at = math.inf  # `s` at which it expects to pull over
        self.back_in_lane_at = math.inf  # `s` at which an overtake is expected to end

    def update(self, readings: Readings) -> None:
        estimate = self.perception.estimate
        self.memo.clear()
        self.readings = readings
        self.pose = estimate.pose
        self.speed = max(estimate.speed, 0.0)
        self.odometer += self.speed * (readings.t - self.t)
        self.t = readings.t
        self.navigator.update(self.pose, may_extend=self.stopping_place is None)

        # What was seen free a moment ago still is, when the view suddenly closes.
        self._seen_until = max(self._seen_until, self.odometer + self.perception.sight)
        self.sight = self._seen_until - self.odometer

        conditions = (self.perception.grip, self.perception.brake_gain, self.most_cornering)
        if conditions != self._conditions:
            self._conditions = conditions
            self._choose_accelerations(self.perception.grip * GRAVITY)
        self.firm_braking = min(FIRM_BRAKING, self.full_braking)  # a request may raise it for a step
        # How far ahead something must be for the car to have time to plan a stop for it.
        self.horizon = stopping_distance(self.speed + 2.0, self.braking, 1.5) + 12.0
        path = self.course.path
        self.speed_in_force = min(self.mission.cruise_speed, path.speed_limit.item(path.index(self.course.s)))

    def _choose_accelerations(self, grip: float) -> None:
        pedals = self.vehicle.pedals
        brakes = pedals.full_brake * self.perception.brake_gain
        motor = pedals.most_acceleration(PULLING_AT * self.mission.cruise_speed)
        self.eagerness = min(self.style.acceleration, GRIP_FOR_PLANS * grip)  # the most that the car asks for
        self.acceleration = max(min(self.eagerness, MOTOR_FOR_PLANS * motor), 0.1)  # what a plan may count on
        self.cornering = min(self.most_cornering * math.sqrt(grip / DRY_GRIP), GRIP_FOR_PLANS * grip)
        self.braking = max(min(self.style.braking, GRIP_FOR_PLANS * grip, BRAKES_FOR_PLANS * brakes), 0.2)
        self.full_braking = max(GRIP_FOR_SURPRISES * min(grip, brakes), self.braking)

    @property
    def front(self) -> float:
        return self.course.s + self.half_length

    @property
    def cruise_speed(self) -> float:
        """The speed in force, degraded as the chart has asked."""
        in_force = self.speed_in_force
        return min(max(self.cruise_share * in_force, self.least_cruise), in_force)

    @property
    def neighbours(self) -> list[Neighbour]:
        """The tracks along the course, from just behind the car onwards."""
        found = self.memo.get("neighbours")
        if found is None:
            course, tracks = self.course, self.perception.tracks
            found = neighbours_of(course.trajectory, tracks, course.s, TRAFFIC_REACH, self.vehicle)
            if not self.perception.objects_ok and (lidar := self.perception.lidar):
                found = backed_by_points(found, course, lidar.obstacles, self.tracks_as_scanned(lidar.t), self.vehicle)
            self.memo["neighbours"] = found
        return found

    def tracks_as_scanned(self, scanned_at: float) -> Floats:
        """The tracks moved back to the time of a lidar scan, so that an old scan's points still fall on them."""
        return self.perception.tracks_at(scanned_at) if self.t - scanned_at > 1e-6 else self.perception.tracks

    def followers(self) -> list[Neighbour]:
        """The tracks behind and alongside the car, with `s` as on the course."""
        path, here = self.course.road_behind()
        behind = neighbours_on(path, self.perception.tracks, here - TRAFFIC_REACH, here)
        moved = self.course.s - here
        far = [other._replace(s=other.s + moved) for other in behind if other.s < here - 2.0]
        counted = {other.id for other in far}
        return far + [other for other in self.neighbours if other.id not in counted and other.s > self.course.s - 5.0]

    def stop_at(self, s: float) -> Limit:
        """The limit that halts the car's centre at `s`."""
        return approach(s - self.course.s, self.speed, self.braking)

    def shared(self, helper: "type[AnySkill]") -> "AnySkill":
        """The one instance of a helper that several skills use."""
        if helper not in self._shared:
            self._shared[helper] = helper(self)
        return self._shared[helper]

    def forget_requests(self) -> None:
        """What a request sets lasts only while the chart keeps asking for it."""
        self.leaves_lane_at = self.back_in_lane_at = math.inf
        self.perception.use_lane_lines = self.perception.use_gnss = True

    def plan_changed(self) -> None:
        self.memo.clear()


class Skill:
    """The slots for one subject."""

    def __init__(self, situation: Situation) -> None:
        self.now = situation
        self.course = situation.course


AnySkill = TypeVar("AnySkill", bound=Skill)
Result = TypeVar("Result")


def once_a_step(method: Callable[[AnySkill], Result]) -> Callable[[AnySkill], Result]:
    """Keeps a result until the step ends or the plan changes."""

    @wraps(method)
    def remembered(skill: AnySkill) -> Result:
        memo = skill.now.memo
        if method not in memo:
            memo[method] = method(skill)
        return memo[method]

    return remembered
