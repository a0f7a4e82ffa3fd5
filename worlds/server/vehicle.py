"""A vehicle: the built-in car behind CARLA's controls."""

import math
import struct
from typing import Any, NamedTuple

from routes.geometry import KMH
from routes.road_map import RoadMap
from worlds.builtin import dynamics
from worlds.builtin.car import Car
from worlds.server.actor import Mover
from worlds.server.blueprints import Description
from worlds.server.physics import Physics
from worlds.server.signals import GREEN, TrafficLight
from worlds.server.wire import Transform, clamped, number, turned

DEFAULT_SPEED_LIMIT_KMH = 30.0
ACKERMANN_GAIN = 1.5  # pedal per m/s of speed error

_DETAILS = struct.Struct("<3f3?ifB?IB")


class Control(NamedTuple):
    throttle: float = 0.0
    steer: float = 0.0  # right positive
    brake: float = 0.0
    hand_brake: bool = False
    reverse: bool = False
    manual_gear_shift: bool = False
    gear: int = 0


class Vehicle(Mover):
    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self.physics = Physics.of(description.blueprint)
        self._car = Car(self.physics.car, transform.pose)
        self._is_sticky = description.values["sticky_control"].lower() == "true"
        self._control, self._control_is_new = Control(), False
        self._ackermann: tuple[float, float] | None = None  # the wheel angle and speed that are asked for
        self._speed_limit_kmh = DEFAULT_SPEED_LIMIT_KMH
        self.light_ahead: TrafficLight | None = None  # whose trigger box it is in
        self.lamps = 0

    @property
    def wheel_angle_deg(self) -> float:
        return -math.degrees(self._car.state[dynamics.STEER])

    def apply_control(self, control: Any) -> None:
        throttle, steer, brake, hand_brake, reverse, manual, gear = control
        pedals = (clamped(throttle, 0, 1), clamped(steer, -1, 1), clamped(brake, 0, 1))
        self._control = Control(*pedals, bool(hand_brake), bool(reverse), bool(manual), int(number(gear)))
        self._control_is_new, self._ackermann = True, None

    def apply_ackermann_control(self, control: Any) -> None:
        steer, _, speed, _, _ = control
        self._ackermann = (number(steer), number(speed))

    def apply_physics(self, fields: Any) -> None:
        self.physics = self.physics.changed_to(fields)
        self.mass = self.physics.car.mass
        self._car.refit(self.physics.car)

    def advance(self, dt: float, road_map: RoadMap) -> None:
        super().advance(dt, road_map)
        if self.place:
            path = road_map.lanes[self.place.lane].path
            limit = path.speed_limit.item(path.index(self.place.station))
            self._speed_limit_kmh = limit / KMH if limit < math.inf else self._speed_limit_kmh

    def glide(self, dt: float) -> tuple[float, float, float, float, float]:
        forward, right = turned(self.velocity[0], self.velocity[1], -self.transform.yaw)
        if self.constant_velocity:
            forward, right, _ = self.constant_velocity
        lock = self.physics.share_of_lock(abs(forward))
        if self._ackermann:
            self._control = self._follow(*self._ackermann, forward, lock)
        elif not (self._is_sticky or self._control_is_new):
            self._control = Control()
        self._control_is_new = False

        control, state = self._control, self._car.state
        state[: dynamics.STEER] = (*self.transform.pose, forward, -right, -math.radians(self.yaw_rate))
        throttle = -control.throttle if control.reverse else control.throttle
        self._car.drive(throttle, max(control.brake, control.hand_brake), -control.steer * lock, self.physics.grip, dt)
        x, y, yaw, forward, left, yaw_rate = state[: dynamics.STEER].tolist()
        if self.constant_velocity:
            forward, left = self.constant_velocity[0], -self.constant_velocity[1]
        self.yaw_rate = -math.degrees(yaw_rate)
        return x, -y, -math.degrees(yaw), *turned(forward, -left, -math.degrees(yaw))

    def _follow(self, angle: float, target: float, speed: float, lock: float) -> Control:
        pedal = ACKERMANN_GAIN * (abs(target) - speed * math.copysign(1, target)) if target else -1.0
        steer = math.degrees(angle) / (self.physics.car.max_steer_deg * max(lock, 1e-3))
        return Control(min(max(pedal, 0), 1), min(max(steer, -1), 1), min(max(-pedal, 0), 1), reverse=target < 0)

    def details(self) -> bytes:
        light = self.light_ahead
        state = light.state if light else GREEN
        holding = light.id if light and state != GREEN else 0
        return _DETAILS.pack(*self._control, self._speed_limit_kmh, state, bool(holding), holding, 0)
