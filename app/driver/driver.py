"""Joins the chart to the slots. It gets the map, the mission and readings, and never the truth."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from app.driver.assist import assist
from app.driver.events import SEND_COMMAND
from app.driver.motion import Motion
from app.driver.refuges.distance import ShoulderDistance
from app.driver.situation import Situation
from app.driver.skill_set import SkillSet
from app.driver.slots import numbers
from app.driver.travel_range import has_drive
from app.driver.view import DriverView, view_of
from controllers.actuation import Actuation
from controllers.pedals.table import DEFAULT_CAR
from controllers.settings import STYLES, DriverSettings
from controllers.speed_planning import NO_LIMIT, Limit, strictest
from controllers.vehicle import Command, Vehicle
from routes.geometry import KMH
from routes.mission import Mission
from routes.road_map import RoadMap
from sensors.perception import Demand, Perception
from sensors.readings import Readings
from sensors.response import ResponseModel
from sensors.specs import SensorSpecs
from statecharts.runner import ChartRunner

NO_SHOULDER = 1e9
COASTING_BAND = 0.01  # m/s²
Params = Mapping[str, Any]


class Driver:
    def __init__(
        self,
        road_map: RoadMap,
        mission: Mission,
        vehicle: Vehicle,
        specs: SensorSpecs,
        settings: DriverSettings,
        chart: ChartRunner,
        step: float,
    ) -> None:
        start = road_map.lanes[mission.start_position.lane].path
        start_z = float(start.z[start.index(mission.start_position.station)])
        self._actuation = Actuation(vehicle)
        model = ResponseModel(vehicle.wheelbase, self._actuation.model, vehicle.lags, step)
        body = (vehicle.length, vehicle.width)
        self.perception = Perception(
            road_map, mission.start, start_z, mission.initial_speed, *body, model, specs, settings.monitors
        )
        self._now = Situation(road_map, mission, vehicle, STYLES[settings.style], self.perception)
        self._skills = SkillSet(self._now)
        self._motion = Motion(self._now, self._actuation, settings, step)
        self._shoulder = ShoulderDistance(self._now, self._skills.refuges)
        self._chart = chart

        self.failure_at: float | None = None
        self.reason = ""
        self.distance_to_shoulder: float | None = None
        self._announced: set[str] = set()
        self._declared = False  # the chart began a fallback with no failure announced
        self._in_fallback = False  # as the chart's last command said
        self._steer = 0.0
        self._held = Command()  # the chart's last command
        self.acceleration: float | None = None  # that it asked for
        self._order: dict[str, float] | None = None  # this step's `sendCommand`
        self._assisted: list[str] = []
        self._demand = Demand(0.0, 0.0, 0.0)
        self._configuration: tuple[str, ...] | None = None
        self._facts: list[tuple[str, Callable[[], bool]]] = []
        self._requests: list[Callable[[], Limit | None]] = []
        self._connect()

    def step(self, readings: Readings) -> Command:
        now, chart = self._now, self._chart
        self.perception.update(readings, self._demand)
        now.update(readings)
        self._motion.update()
        self._order = None
        chart.advance(readings.t)
        if self._configuration is None:  # the first states may already ask for something, so they need readings
            chart.start()
            self._follow_chart()

        self._announce_failures(readings)
        for name, is_true in self._facts:
            if is_true():
                chart.submit(name)
        chart.submit("tick")
        chart.process()
        self._follow_chart()

        self.distance_to_shoulder = self._shoulder.metres()
        if self._order is not None:
            self._obey(self._order)
        return self._command()

    @property
    def was_commanded(self) -> bool:
        """Whether the chart sent a command in this step."""
        return self._order is not None

    @property
    def is_braking(self) -> bool:
        """Whether it asks to slow down faster than the default car coasts."""
        asked = self.acceleration
        return asked is not None and asked < DEFAULT_CAR.acceleration(self._now.speed, 0.0, 0.0) - COASTING_BAND

    @property
    def target_speed(self) -> float:
        return self._motion.target_speed

    @property
    def lateral_error(self) -> float:
        return self._motion.error.offset

    @property
    def heading_error(self) -> float:
        return self._motion.error.heading

    @property
    def route_point(self) -> tuple[float, float]:
        """The planned position abreast of the car."""
        course = self._now.course
        return course.trajectory.pose_at(course.s)[:2]

    @property
    def refuges_skipped(self) -> int:
        return len(self._skills.refuges.skipped)

    def view(self) -> DriverView:
        return view_of(self._skills)

    def _connect(self) -> None:
        chart = self._chart
        chart.connect("GetSpeed", lambda _: chart.submit("SendSpeed", self._now.speed / KMH))
        chart.connect("GetSteer", self._get_steer)
        chart.connect("GetRouteAndLidar", self._get_route_and_lidar)
        chart.connect("sendCommand", self._send_command)
        chart.connect("stop.explain", self._explain)
        chart.connect("ddt_flag", lambda _: self._note_failure(), also_raised=True)
        chart.check_held({name: partial(numbers, self._skills.events[name]) for name in self._skills.named("request")})
        for name in self._skills.named("action"):
            chart.connect(name, partial(self._act, name))

    def _follow_chart(self) -> None:
        """Looks up what the active states listen to and ask for, whenever they change."""
        chart, skills = self._chart, self._skills
        if chart.active is self._configuration:
            return
        self._configuration = chart.active
        self._facts = [(name, skills.methods[name]) for name in skills.named("fact") if chart.listens_to(name)]
        self._requests = [
            partial(skills.methods[name], **numbers(skills.events[name], params))
            for name, params in chart.held.items()
            if name in skills.events and skills.events[name].role == "request"
        ]
        if "ddt_flag" in chart.active:
            self._note_failure()

    def _announce_failures(self, readings: Readings) -> None:
        for name in (*readings.reported, *self.perception.findings):
            if name not in self._announced:
                self._announced.add(name)
                self._note_failure()
                self._chart.submit("ddt_flag")
                self._chart.submit(f"fault.{name}")

    def _note_failure(self) -> None:
        self._declared = self._declared or not self._announced
        if self.failure_at is None:
            self.failure_at = self._now.t

    def _act(self, name: str, params: Params) -> None:
        self._skills.methods[name](**numbers(self._skills.events[name], params))

    def _explain(self, params: Params) -> None:
        self.reason = str(params.get("text", ""))

    def _get_steer(self, _: Params) -> None:
        self._steer = self._motion.steer()

    def _get_route_and_lidar(self, _: Params) -> None:
        now, chart, refuges = self._now, self._chart, self._skills.refuges
        refuges.index.look()
        self._assisted = [] if chart.holds("assist.off") else assist(self._skills, self._in_fallback)
        if chart.listens_to("Index"):
            chart.submit("Index", now.navigator.next_waypoint)
        if chart.listens_to("car_det"):
            chart.submit("car_det", int(refuges.occupied()))
        if chart.listens_to("DistanceToShoulder"):
            in_lane = now.stopping_place is not None and not refuges.entered
            metres = None if in_lane else self._shoulder.metres()
            chart.submit("DistanceToShoulder", NO_SHOULDER if metres is None else metres)
        if chart.listens_to("speed.cruise"):
            chart.submit("speed.cruise", now.speed_in_force / KMH)

    def _send_command(self, params: Params) -> None:
        self._order = numbers(SEND_COMMAND, params) if params else {}
        if self._order.get("ddt_flag"):
            self._in_fallback = self._now.lamps.hazard = True
            self._note_failure()

    def _obey(self, order: dict[str, float]) -> None:
        now = self._now
        now.forget_requests()
        limit = NO_LIMIT
        for request in (*self._requests, *map(self._skills.methods.__getitem__, self._assisted)):
            limit = strictest(limit, request() or NO_LIMIT)

        if "cmd_throttle" in order or "cmd_brake" in order:
            throttle, brake = (min(max(order.get(name, 0.0), 0.0), 1.0) for name in ("cmd_throttle", "cmd_brake"))
            self.acceleration = self._motion.restrain(throttle, brake, limit)
        else:
            wanted = max(order.get("target_speed", math.inf) * KMH, 0.0)
            self.acceleration = self._motion.acceleration(now.cruise_speed if wanted == math.inf else wanted, limit)
        self._held = Command(steer=self._steer, hazard=now.lamps.hazard, indicator=now.lamps.switch(now.t))

    def _command(self) -> Command:
        """A command holds as an acceleration, so the pedals follow the speed and the gear."""
        now, held = self._now, self._held
        pedals = (0.0, 0.0) if self.acceleration is None else self._actuation.pedals(self.acceleration, now.speed)
        self._demand = Demand(*pedals, held.steer * now.vehicle.max_steer)
        if self.failure_at is None and "ddt_flag" in self._chart.active:
            self._note_failure()
        alarms = (*self.perception.findings, *(("ddt_flag",) if self._declared else ()))
        parked, rolls_free = "Stop" in self._chart.active, not has_drive(now)  # a dead engine would brake the car hard
        return Command(*pedals, held.steer, held.hazard, held.indicator, False, parked, alarms, rolls_free)
