"""Our car in CARLA: its size, its controls and how it truly moves."""

import math
from typing import Any, NamedTuple

import carla
import numpy as np

from controllers.vehicle import Command, Vehicle
from routes.geometry import KMH, Pose
from sensors.readings import Weather
from statecharts.files.errors import InputError
from worlds.carla import frames
from worlds.carla.stage import Stage
from worlds.settings import VehicleSettings, WorldSetup

DROP_HEIGHT = 0.3  # m above the road; CARLA refuses a spawn that touches it
GRIP_STEP = 0.02  # a smaller change is not worth rebuilding the car's physics for
ROAD_FRICTION = 0.7  # of Unreal's default material, by which a tyre's friction is multiplied
LEAST_SHARE_OF_LOCK = 0.05
AT_REST = 1e-3  # m/s; CARLA's cars never stand quite still

_Lamp = carla.VehicleLightState
_BLINKERS = {"left": int(_Lamp.LeftBlinker), "right": int(_Lamp.RightBlinker), "": 0}
_FRONT_WHEELS = (carla.VehicleWheelLocation.FL_Wheel, carla.VehicleWheelLocation.FR_Wheel)


class Motion(NamedTuple):
    pose: Pose
    z: float
    forward: float
    leftward: float
    yaw_rate: float
    forward_acceleration: float
    left_acceleration: float
    steer_angle: float


class Ego:
    def __init__(self, stage: Stage, setup: WorldSetup) -> None:
        self.actor = _spawn(stage, setup)
        stage.world.tick()
        box = self.actor.bounding_box
        self.centre = frames.from_offset(box.location)[:2]  # from the actor's origin
        self.size = (2 * box.extent.x, 2 * box.extent.y, 2 * box.extent.z)

        self._physics = physics = self.actor.get_physics_control()
        self._dry_friction = [wheel.tire_friction for wheel in physics.wheels]
        self._grip, self._lamps = Weather().grip, 0
        self._customise(setup.vehicle)
        self._curve = np.array([(point.x * KMH, point.y) for point in physics.steering_curve] or [(0.0, 1.0)]).T.copy()
        front_left, _, rear_left, *_ = physics.wheels
        wheelbase = front_left.position.distance(rear_left.position) / frames.CENTIMETRES
        self.vehicle = Vehicle(*self.size[:2], wheelbase, math.radians(front_left.max_steer_angle), physics.mass)

    def place(self, pose: Pose, z: float, speed: float) -> None:
        self.actor.set_transform(frames.to_transform(pose.moved(-self.centre[0], -self.centre[1]), z))
        self.actor.set_target_velocity(frames.to_velocity(speed, pose.yaw))

    def drive(self, throttle: float, brake: float, steer: float, speed: float) -> None:
        """CARLA narrows the lock with speed. That is undone here, so that a share of the lock is always one angle."""
        steer /= max(float(np.interp(speed, *self._curve)), LEAST_SHARE_OF_LOCK)
        self.actor.apply_control(carla.VehicleControl(throttle, frames.to_steer(min(max(steer, -1), 1)), brake))

    def show_lamps(self, command: Command) -> None:
        blinkers = _BLINKERS[command.indicator] or (sum(_BLINKERS.values()) if command.hazard else 0)
        lamps = blinkers | (int(_Lamp.Brake) if command.brake > 0 else 0)
        if lamps != self._lamps:
            self._lamps = lamps
            self.actor.set_light_state(_Lamp(lamps))

    def set_grip(self, grip: float) -> None:
        """CARLA's rain is only a picture, so the tyres are changed instead."""
        if abs(grip - self._grip) >= GRIP_STEP:
            self._grip, wheels = grip, self._physics.wheels
            for wheel, dry in zip(wheels, self._dry_friction, strict=True):
                wheel.tire_friction = dry if grip > Weather().grip - GRIP_STEP else grip / ROAD_FRICTION
            self._physics.wheels = wheels
            self.actor.apply_physics_control(self._physics)

    def motion(self, state: Any) -> Motion:
        """From the car's entry in a snapshot."""
        origin, z = frames.from_transform(state.get_transform())
        forward, leftward = frames.along_and_across(state.get_velocity(), origin.yaw)
        if math.hypot(forward, leftward) < AT_REST:
            forward = leftward = 0.0
        yaw_rate = frames.from_degrees(state.get_angular_velocity().z)
        accelerations = frames.along_and_across(state.get_acceleration(), origin.yaw)
        steer_angle = frames.from_degrees(sum(map(self.actor.get_wheel_steer_angle, _FRONT_WHEELS)) / 2)
        return Motion(origin.moved(*self.centre), z, forward, leftward, yaw_rate, *accelerations, steer_angle)

    def _customise(self, settings: VehicleSettings) -> None:
        """The blueprint's own mass and lock hold, unless the scenario changes ours."""
        usual, physics = VehicleSettings(), self._physics
        if settings.mass != usual.mass:
            physics.mass = settings.mass
        if settings.max_steer_deg != usual.max_steer_deg:
            wheels = physics.wheels
            wheels[0].max_steer_angle = wheels[1].max_steer_angle = settings.max_steer_deg
            physics.wheels = wheels
        if (settings.mass, settings.max_steer_deg) != (usual.mass, usual.max_steer_deg):
            self.actor.apply_physics_control(physics)


def _spawn(stage: Stage, setup: WorldSetup) -> Any:
    name = setup.vehicle.blueprint
    blueprint = stage.blueprint(name)
    if not name.startswith("vehicle."):
        raise InputError(f"vehicle.blueprint is '{name}', which is no vehicle. Choose an id that begins 'vehicle.'.")
    try:
        return stage.spawn(blueprint, frames.to_transform(setup.start, setup.start_z + DROP_HEIGHT))
    except RuntimeError as error:
        if "collision" not in str(error):
            raise
        raise InputError(
            f"The car's start is blocked by something on the server at {stage.link.address}. "
            "Remove what stands there, or move ego.start."
        ) from None
