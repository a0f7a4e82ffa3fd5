"""CARLA's physics control. Mass, steering range, steering curve and tyre friction act; the rest is fixed."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from routes.geometry import KMH
from worlds.server.blueprints import Blueprint
from worlds.server.wire import Transform, number
from worlds.settings import VehicleSettings

FULL_LOCK_DEG = 70.0
STEER_RATE_DEG = 350.0  # a second. CARLA's wheels follow almost at once, and its agents' gains rely on that.
TYRE_FRICTION = 3.5  # CARLA's usual value. Its cars grip far better than real ones, and its agents corner accordingly.
STEERING_CURVE = ((0.0, 1.0), (20.0, 0.9), (60.0, 0.8), (120.0, 0.7))  # km/h, share of full lock
WHEEL_RADIUS_CM = 35.0
CENTIMETRES = 100  # in a metre
ROAD_FRICTION = 0.7  # of Unreal's default material, by which a tyre's friction is multiplied

# Torque curve, most rpm, inertia, three dampings, automatic gearbox, switching time, clutch, final ratio and gears
_DRIVETRAIN = ([[0.0, 400.0], [1900.0, 500.0], [5700.0, 400.0]], 5800.0, 1.0, 0.15, 2.0, 0.35, True, 0.0, 10.0, 4.0,
               [[1.0, 0.5, 0.65]])  # fmt: skip
_DRAG_COEFFICIENT = 0.3


@dataclass(frozen=True)
class Physics:
    car: VehicleSettings
    tyre_friction: float = TYRE_FRICTION
    steering_curve: tuple[tuple[float, float], ...] = STEERING_CURVE

    @classmethod
    def of(cls, blueprint: Blueprint) -> "Physics":
        """The default car, with motor and brakes in proportion to the blueprint's mass."""
        usual = VehicleSettings()
        scale = blueprint.mass / usual.mass
        changes = {name: getattr(usual, name) * scale for name in ("mass", "drive_force", "power_kw", "brake_force")}
        changes |= blueprint.size._asdict() | {"wheelbase": blueprint.wheelbase, "max_steer_deg": FULL_LOCK_DEG}
        changes |= {"steer_rate_deg": STEER_RATE_DEG, "steer_lag": 0.0}
        return cls(usual.model_copy(update=changes))

    @property
    def grip(self) -> float:
        return self.tyre_friction * ROAD_FRICTION

    def share_of_lock(self, speed: float) -> float:
        speed_kmh = max(speed / KMH, self.steering_curve[0][0])
        for (slower, before), (faster, after) in pairwise(self.steering_curve):
            if slower <= speed_kmh < faster:
                return before + (after - before) * (speed_kmh - slower) / (faster - slower)
        return self.steering_curve[-1][1]

    def changed_to(self, fields: Any) -> "Physics":
        *_, mass, _, _, curve, wheels, _ = fields
        changes = {"mass": number(mass, 10, 1e5), "max_steer_deg": number(wheels[0][2], 1, 85)}
        friction = sum(number(wheel[0], 0.01, 100) for wheel in wheels) / len(wheels)
        points = tuple(sorted((number(speed), number(share, 0, 1)) for speed, share in curve)) or ((0.0, 1.0),)
        return Physics(self.car.model_copy(update=changes), friction, points)

    def encode(self, where: Transform) -> list[Any]:
        wheels = []
        for ahead, right in ((1, -1), (1, 1), (-1, -1), (-1, 1)):
            hub = Transform(
                ahead * self.car.wheelbase / 2, right * self.car.width * 0.43, WHEEL_RADIUS_CM / CENTIMETRES
            )
            position = [part * CENTIMETRES for part in where.carrying(hub)[:3]]
            lock = self.car.max_steer_deg if ahead > 0 else 0.0
            wheels.append(
                [self.tyre_friction, 0.25, lock, WHEEL_RADIUS_CM, 1500.0, 3000.0, 2.0, 17.0, 1000.0, position]
            )
        return [*_DRIVETRAIN, self.car.mass, _DRAG_COEFFICIENT, (0.0, 0.0, 0.0), self.steering_curve, wheels, False]
