"""The scenario's `[vehicle]` on a blueprint: what is applied, and what cannot be."""

import math
from collections.abc import Iterator
from typing import Any

from worlds.carla import chassis
from worlds.settings import VehicleSettings, WorldSetup

_APPLIED = {"blueprint", "mass", "max_steer_deg", "lag"}


def customise(physics: Any, settings: VehicleSettings) -> bool:
    """Changes the record, and says whether it did. The blueprint's own figures hold unless the scenario sets ours."""
    own = settings.own_keys
    if "mass" in own:
        physics.mass = settings.mass
    if "max_steer_deg" in own:
        chassis.set_lock(physics, math.radians(settings.max_steer_deg))
    return bool(own & {"mass", "max_steer_deg"})


def misfits(setup: WorldSetup, size: tuple[float, float, float]) -> Iterator[str]:
    """Warnings of what the scenario asks that a car of this blueprint and size cannot give."""
    blueprint, (length, width, height) = setup.vehicle.blueprint, size
    if ignored := sorted(setup.vehicle.own_keys - _APPLIED):
        keys = ", ".join(f"vehicle.{key}" for key in ignored)
        yield f"In CARLA the size and drivetrain are those of {blueprint}, so this has no effect: {keys}."
    lidar = setup.sensors.lidar
    is_over_the_body = abs(lidar.x) < length / 2 and abs(lidar.y) < width / 2
    if lidar.z < height and (is_over_the_body or lidar.z > setup.vehicle.height):
        yield f"The body of {blueprint} is {height:.2f} m high, and hides the lidar's view. Raise sensors.lidar.z."
