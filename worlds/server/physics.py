"""CARLA's physics control: the record that a client reads and writes, and from which a vehicle is built."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from worlds.drivetrain.design import Curve, Design, Gear
from worlds.server.blueprints import Blueprint
from worlds.server.engines import design_of
from worlds.server.rpc import Refusal
from worlds.server.wire import CENTIMETRES, Transform, Vector, clamped, number, vector

FULL_LOCK_DEG = 70.0
TYRE_FRICTION = 3.5  # CARLA's usual value. Its cars grip far better than real ones, and its agents corner accordingly.
ROAD_FRICTION = 0.7  # of Unreal's default material, by which a tyre's friction is multiplied
STEERING_CURVE = ((0.0, 1.0), (20.0, 0.9), (60.0, 0.8), (120.0, 0.7))  # km/h, share of full lock
DRAG_COEFFICIENT = 0.3
TRACK_PER_WHEELBASE, TRACK_PER_WIDTH = 0.56, 0.9  # whichever gives less
MAX_POINTS = 100  # of a curve, and gears
CORNERS = ((1, -1), (1, 1), (-1, -1), (-1, 1))  # ahead and to the right, in the order of the wheels


class Wheel(NamedTuple):
    friction: float
    damping: float
    lock_deg: float
    radius_cm: float
    brake_torque: float
    hand_brake_torque: float
    stiffnesses: Vector = (2.0, 17.0, 1000.0)

    @classmethod
    def read(cls, fields: Any) -> "Wheel":
        friction, damping, lock, radius, brake, hand_brake, *stiffnesses, _ = fields
        sizes = (number(lock, 0, 85), clamped(radius, 1, 500), clamped(brake, 0, 1e7), clamped(hand_brake, 0, 1e7))
        return cls(number(friction, 0.01, 100), number(damping), *sizes, vector(stiffnesses))


@dataclass(frozen=True)
class Physics:
    design: Design
    mass: float
    wheelbase: float
    track: float
    wheels: tuple[Wheel, ...]
    steering_curve: Curve = STEERING_CURVE
    drag_coefficient: float = DRAG_COEFFICIENT
    centre_of_mass: Vector = (0.0, 0.0, 0.0)
    autobox: bool = True  # as in CARLA, the control's `manual_gear_shift` overrules it in every tick
    sweeps_wheels: bool = False

    @classmethod
    def of(cls, blueprint: Blueprint) -> "Physics":
        design = design_of(blueprint)
        brake = design.brake_torque / len(CORNERS)
        front = Wheel(TYRE_FRICTION, 0.25, FULL_LOCK_DEG, design.wheel_radius * CENTIMETRES, brake, 0.0)
        rear = front._replace(lock_deg=0.0, hand_brake_torque=2 * brake)
        track = min(TRACK_PER_WHEELBASE * blueprint.wheelbase, TRACK_PER_WIDTH * blueprint.size.width)
        return cls(design, blueprint.mass, blueprint.wheelbase, track, (front, front, rear, rear))

    @property
    def grip(self) -> float:
        return sum(wheel.friction for wheel in self.wheels) / len(self.wheels) * ROAD_FRICTION

    def changed_to(self, fields: Any) -> "Physics":
        """An engine's figure that is out of range becomes the nearest that can be simulated."""
        torques, max_rpm, inertia, full, in_gear, in_neutral, autobox, shift_time, clutch, final, gears = fields[:11]
        mass, drag, centre, steering, listed, sweeps = fields[11:]
        if len(listed) != len(CORNERS) or max(len(torques), len(gears), len(steering)) > MAX_POINTS:
            raise Refusal(f"a physics control needs 4 wheels, and at most {MAX_POINTS} gears or points of a curve")
        wheels = tuple(map(Wheel.read, listed))
        design = replace(
            self.design,
            torque_curve=_curve(torques, 1e6) or self.design.torque_curve,
            max_rpm=clamped(max_rpm, 1, 1e6),
            gears=tuple(Gear(clamped(ratio, 0.01, 100), number(down), number(up)) for ratio, down, up in gears)
            or self.design.gears,
            final_ratio=clamped(final, 0.01, 100),
            wheel_radius=sum(wheel.radius_cm for wheel in wheels) / len(wheels) / CENTIMETRES,
            brake_torque=sum(wheel.brake_torque for wheel in wheels),
            inertia=clamped(inertia, 1e-3, 1e4),
            damping_full_throttle=clamped(full, 0, 1e4),
            damping_in_gear=clamped(in_gear, 0, 1e4),
            damping_in_neutral=clamped(in_neutral, 0, 1e4),
            clutch_strength=clamped(clutch, 0, 1e4),
            shift_time=clamped(shift_time, 0, 1e4),
        )
        return Physics(
            design, number(mass, 10, 1e5), self.wheelbase, self.track, wheels, _curve(steering, 1) or ((0.0, 1.0),),
            clamped(drag, 0, 100), vector(centre), bool(autobox), bool(sweeps),
        )  # fmt: skip

    def encode(self, where: Transform) -> list[Any]:
        wheels = []
        for wheel, (ahead, right) in zip(self.wheels, CORNERS, strict=True):
            hub = Transform(ahead * self.wheelbase / 2, right * self.track / 2, wheel.radius_cm / CENTIMETRES)
            wheels.append([*wheel[:-1], *wheel.stiffnesses, [part * CENTIMETRES for part in where.carrying(hub)[:3]]])
        d = self.design
        return [
            d.torque_curve, d.max_rpm, d.inertia, d.damping_full_throttle, d.damping_in_gear, d.damping_in_neutral,
            self.autobox, d.shift_time, d.clutch_strength, d.final_ratio, d.gears, self.mass, self.drag_coefficient,
            self.centre_of_mass, self.steering_curve, wheels, self.sweeps_wheels,
        ]  # fmt: skip


def _curve(points: Any, most: float) -> Curve:
    return tuple(sorted((number(x), clamped(y, 0, most)) for x, y in points))
