"""The engine, gearbox and brakes of each blueprint. All but a few figures of the MKZ are estimates."""

from dataclasses import replace

from worlds.drivetrain.design import MKZ, Design, Gear
from worlds.server.blueprints import Blueprint

ORDINARY_MASSES = (1000.0, 2500.0)  # kg

_ORDINARY = Design(
    torque_curve=((0.0, 400.0), (1890.0, 500.0), (5730.0, 400.0)),
    max_rpm=6300.0,
    gears=tuple(Gear(ratio, 0.15, 0.35) for ratio in (3.73, 2.05, 1.39, 1.03, 0.82)),
    final_ratio=4.0,
    wheel_radius=0.35,
    brake_torque=6000.0,
)
# One gear, but still behind PhysX's clutch and damping.
_ELECTRIC = Design(
    torque_curve=((0.0, 740.0), (5000.0, 740.0), (15_000.0, 250.0)),
    max_rpm=15_000.0,
    gears=(Gear(1.0),),
    final_ratio=9.0,
    wheel_radius=0.37,
    brake_torque=6000.0,
    shift_time=0.0,
)
_OWN = {
    "vehicle.lincoln.mkz_2020": MKZ,
    "vehicle.tesla.model3": _ELECTRIC,
    "vehicle.tesla.cybertruck": _ELECTRIC,
    "vehicle.audi.etron": _ELECTRIC,
}


def design_of(blueprint: Blueprint) -> Design:
    """Cars share a drivetrain, so a light one is livelier. For what is far lighter or heavier it is scaled."""
    lightest, heaviest = ORDINARY_MASSES
    scale = blueprint.mass / min(max(blueprint.mass, lightest), heaviest)
    design = _OWN.get(blueprint.id, _ORDINARY).scaled(scale, scale, scale, 1.0, scale)
    return replace(design, clutch_strength=design.clutch_strength * scale)
