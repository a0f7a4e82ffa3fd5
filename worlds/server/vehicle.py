"""A vehicle: CARLA's controls on PhysX's running gear, under a sprung body."""

import math
import struct
from typing import Any

from routes.geometry import KMH
from worlds.builtin import dynamics
from worlds.builtin.ground import Slope
from worlds.server.actor import AT_REST, Mover
from worlds.server.blueprints import Description
from worlds.server.physics import Physics
from worlds.server.running_gear import Control, RunningGear
from worlds.server.signals import GREEN, TrafficLight
from worlds.server.springs import Spring
from worlds.server.terrain import Terrain
from worlds.server.wire import Transform, clamped, number, turned

DEFAULT_SPEED_LIMIT_KMH = 30.0
ACKERMANN_GAIN, ACKERMANN_TRIM = 0.4, 0.3  # pedal per m/s of speed error, and per metre of it

_DETAILS = struct.Struct("<3f3?ifB?IB")


class Vehicle(Mover):
    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        self.physics = Physics.of(description.blueprint)
        self.stance = (self.physics.wheelbase, self.physics.track)
        self._running_gear = RunningGear(self.physics, description.blueprint.size)
        self._pitching, self._rolling = Spring(), Spring()
        self._slope: Slope | None = None
        self._is_sticky = description.values["sticky_control"].lower() == "true"
        self._control, self._control_is_new, self._was_reversing = Control(), False, False
        self._ackermann: tuple[float, float] | None = None  # the wheel angle and speed that are asked for
        self._trim = 0.0  # the pedal that holds that speed
        self._speed_limit_kmh = DEFAULT_SPEED_LIMIT_KMH
        self.light_ahead: TrafficLight | None = None  # whose trigger box it is in
        self.lamps = 0

    def wheel_angle_deg(self, side: int) -> float:
        return math.degrees(self._running_gear.wheel_angle(side))

    def apply_control(self, control: Any) -> None:
        throttle, steer, brake, hand_brake, reverse, manual, gear = control
        pedals = (clamped(throttle, 0, 1), clamped(steer, -1, 1), clamped(brake, 0, 1))
        self._control = Control(*pedals, bool(hand_brake), bool(reverse), bool(manual), int(number(gear)))
        self._control_is_new, self._ackermann, self._trim = True, None, 0.0

    def apply_ackermann_control(self, control: Any) -> None:
        steer, _, speed, _, _ = control
        self._ackermann = (number(steer), number(speed))

    def apply_physics(self, fields: Any) -> None:
        """As in CARLA, the vehicle is built anew: at rest, and in neutral."""
        self.physics = self.physics.changed_to(fields)
        self._running_gear = RunningGear(self.physics, self.description.blueprint.size)
        self.mass, self.velocity, self.yaw_rate = self.physics.mass, AT_REST, 0.0

    def advance(self, dt: float, terrain: Terrain) -> None:
        self._take_control(dt)
        super().advance(dt, terrain)
        if self.inverse_mass:
            self._lean(dt, terrain)
        if self.place:
            path = terrain.road_map.lanes[self.place.lane].path
            limit = path.speed_limit.item(path.index(self.place.station))
            self._speed_limit_kmh = limit / KMH if limit < math.inf else self._speed_limit_kmh

    def glide(self, dt: float) -> tuple[float, float, float, float, float]:
        forward, right = turned(self.velocity[0], self.velocity[1], -self.transform.yaw)
        if self.constant_velocity:
            forward, right, _ = self.constant_velocity
        state = self._running_gear.state
        state[: dynamics.STEER] = (*self.transform.pose, forward, -right, -math.radians(self.yaw_rate))
        self._running_gear.drive(self._control, math.sin(math.radians(self.slope_deg)), self.is_grounded, dt)
        x, y, yaw, forward, left, yaw_rate = state[: dynamics.STEER].tolist()
        if self.constant_velocity:
            forward, left = self.constant_velocity[0], -self.constant_velocity[1]
        self.yaw_rate = -math.degrees(yaw_rate)
        return x, -y, -math.degrees(yaw), *turned(forward, -left, -math.degrees(yaw))

    def details(self) -> bytes:
        light = self.light_ahead
        state = light.state if light else GREEN
        holding = light.id if light and state != GREEN else 0
        return _DETAILS.pack(*self._control, self._speed_limit_kmh, state, bool(holding), holding, 0)

    def _take_control(self, dt: float) -> None:
        """CARLA writes the gear back into the control before it steps, so a client learns of a shift a tick late."""
        if self._ackermann:
            self._control = self._follow(*self._ackermann, dt)
        elif not (self._is_sticky or self._control_is_new):
            self._control = Control()
        gear = self._running_gear.select_gear(self._control, self._was_reversing)
        self._control = self._control._replace(gear=gear, reverse=gear < 0)
        self._control_is_new, self._was_reversing = False, gear < 0

    def _follow(self, angle: float, target: float, dt: float) -> Control:
        speed, _ = turned(self.velocity[0], self.velocity[1], -self.transform.yaw)
        error = abs(target) - speed * math.copysign(1, target)
        pedal = ACKERMANN_GAIN * error + self._trim if target else -1.0
        if self._control.gear and abs(pedal) < 1:
            self._trim += ACKERMANN_TRIM * error * dt
        steer = angle / max(self._running_gear.lock_at(speed), 1e-3)
        return Control(min(max(pedal, 0), 1), min(max(steer, -1), 1), min(max(-pedal, 0), 1), reverse=target < 0)

    def _lean(self, dt: float, terrain: Terrain) -> None:
        """The body follows the slope, and leans against the push of the tyres."""
        before, footing = self.transform, self.footing
        self._slope = self._slope or Slope(terrain.road_map, self.physics.wheelbase)
        if self.was_put:
            self._slope.forget()
        last_slope = self.slope_deg
        self.slope_deg = math.degrees(math.asin(self._slope.under(before.pose, self.bottom, self.place)))
        if footing is None or not self.is_grounded:
            self.pitch_rate = self.roll_rate = 0.0
            return
        forward, left = self._running_gear.state[dynamics.FORWARD_ACCELERATION :].tolist()
        forward = 0.0 if self.constant_velocity else forward + dynamics.GRAVITY * math.sin(math.radians(last_slope))
        carried = before.pitch + (0.0 if self.was_put else self.slope_deg - last_slope)
        pitch = self._pitching.swing(carried, forward, self.slope_deg + footing.pitch_deg, dt)
        roll = self._rolling.swing(before.roll, left, footing.roll_deg, dt)
        self.pitch_rate, self.roll_rate = self._pitching.rate + (carried - before.pitch) / dt, self._rolling.rate
        self.transform = before._replace(pitch=pitch, roll=roll)
        if self._pitching.is_at_its_stop or footing.scrapes:
            self.ground_impulse += self.mass * dynamics.GRAVITY * dt
