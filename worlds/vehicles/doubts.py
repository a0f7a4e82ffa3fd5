"""What is allowed in a vehicle's description, but is more likely a slip than meant."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from worlds.sensor_settings import SensorSettings
from worlds.vehicles.settings import VehicleSettings

WEAKEST_BRAKING = 4.0  # m/s², which a fallback may use
WEAKEST_PULL = 0.5  # m/s²; less will not climb 4%
LEAST_POWER = 3.0  # W/kg; a laden 40 t lorry has about 8
STRONGEST = 30.0  # m/s², three times what tyres can pass on
SHORTEST_WHEELBASE = 0.35  # share of the length
TURNING_CIRCLES = (1.7, 5.0)  # lengths of the body; a bus needs 1.8, a saloon 2.7
SLOWEST_STEERING = 10.0  # degrees/s
LONGEST_LAG = 1.0  # s
FARTHEST_MOUNT = 0.5  # m beyond the body
WINDSCREEN_DEPTH = 0.3  # share of the length, from the nose, within which a camera can look out
LONGEST_BLIND_STRETCH = 15.0  # m ahead of the nose


class Doubt(NamedTuple):
    keys: tuple[str, ...]  # that bear on it, the one to change first
    problem: str


def doubts_about(vehicle: VehicleSettings, sensors: SensorSettings) -> Iterator[Doubt]:
    yield from _forces(vehicle)
    yield from _steering(vehicle)
    for name in ("lag", "throttle_lag", "brake_lag", "steer_lag"):
        if (lag := getattr(vehicle, name)) > LONGEST_LAG:
            yield Doubt((f"vehicle.{name}",), f"{lag:g} s is too slow to drive by. Lags are in seconds.")
    yield from _lidar(vehicle, sensors)
    if sensors.camera.enabled:
        yield from _camera(vehicle, sensors)


def turning_circle(vehicle: VehicleSettings) -> float:
    """Between walls: the diameter that the outer front corner sweeps at full lock."""
    rear_axle = vehicle.wheelbase / math.tan(math.radians(vehicle.max_steer_deg))
    return 2 * math.hypot(rear_axle + vehicle.width / 2, (vehicle.length + vehicle.wheelbase) / 2)


def _forces(vehicle: VehicleSettings) -> Iterator[Doubt]:
    mass = vehicle.mass
    for name, verb, least in (("brake_force", "slows", WEAKEST_BRAKING), ("drive_force", "pulls", WEAKEST_PULL)):
        force = getattr(vehicle, name)
        if not least <= force / mass <= STRONGEST:
            fix = f"Give it {least * mass:,.0f} N or more" if force / mass < least else "No tyre grips so. Lower it"
            yield Doubt(
                (f"vehicle.{name}", "vehicle.mass"),
                f"{force:,.0f} N {verb} {mass:,.0f} kg at {force / mass:.2f} m/s². {fix}, or check vehicle.mass.",
            )
    if vehicle.power_kw * 1000 / mass < LEAST_POWER:
        yield Doubt(
            ("vehicle.power_kw", "vehicle.mass"),
            f"{vehicle.power_kw:g} kW is too little to keep {mass:,.0f} kg up with traffic. "
            f"Give it {math.ceil(LEAST_POWER * mass / 1000)} kW or more, or check vehicle.mass.",
        )


def _steering(vehicle: VehicleSettings) -> Iterator[Doubt]:
    length, circle = vehicle.length, turning_circle(vehicle)
    if vehicle.wheelbase < SHORTEST_WHEELBASE * length:
        yield Doubt(
            ("vehicle.wheelbase", "vehicle.length"),
            f"{vehicle.wheelbase:g} m is very short for a body of {length:g} m, whose ends will swing wide. "
            "Half to two thirds of vehicle.length is usual.",
        )
    elif not TURNING_CIRCLES[0] * length <= circle <= TURNING_CIRCLES[1] * length:
        yield Doubt(
            ("vehicle.max_steer_deg", "vehicle.wheelbase"),
            f"a lock of {vehicle.max_steer_deg:g}° gives a body of {length:g} m a turning circle of {circle:.1f} m. "
            "Road wheels usually turn by 30 to 55°.",
        )
    if vehicle.steer_rate_deg < SLOWEST_STEERING:
        yield Doubt(
            ("vehicle.steer_rate_deg",),
            f"the wheels take {vehicle.max_steer_deg / vehicle.steer_rate_deg:.1f} s to reach full lock, which is too "
            "slow for a junction. 30 to 60 degrees/s is usual.",
        )


def _lidar(vehicle: VehicleSettings, sensors: SensorSettings) -> Iterator[Doubt]:
    lidar = sensors.lidar
    to_nose, to_side = vehicle.length / 2 - lidar.x, vehicle.width / 2 - abs(lidar.y)
    to_end, over_the_roof = vehicle.length / 2 - abs(lidar.x), lidar.z - vehicle.height
    if to_end > 0 and to_side > 0 and over_the_roof <= 0:
        yield Doubt(
            ("sensors.lidar.z", "vehicle.height"),
            f"at {lidar.z:g} m the lidar is inside the body, whose roof is at {vehicle.height:g} m. Mount it higher.",
        )
    elif to_end < -FARTHEST_MOUNT:
        yield _afloat("sensors.lidar.x", "vehicle.length", -to_end)
    elif to_side < -FARTHEST_MOUNT:
        yield _afloat("sensors.lidar.y", "vehicle.width", -to_side)
    elif to_side > 0 and over_the_roof > 0:
        roof_ahead = vehicle.length / 4 - lidar.x  # the front quarter may slope away, as a windscreen and bonnet do
        if (blind := lidar.z * roof_ahead / over_the_roof - to_nose) > LONGEST_BLIND_STRETCH:
            yield Doubt(
                ("sensors.lidar.x", "sensors.lidar.z", "vehicle.height"),
                f"the roof hides the first {blind:.0f} m of road from the lidar. Mount it further forward, or higher.",
            )


def _camera(vehicle: VehicleSettings, sensors: SensorSettings) -> Iterator[Doubt]:
    camera = sensors.camera
    to_nose = vehicle.length / 2 - camera.x
    if to_nose > WINDSCREEN_DEPTH * vehicle.length and camera.z <= vehicle.height:
        yield Doubt(
            ("sensors.camera.x", "vehicle.length", "vehicle.height"),
            f"the camera is inside the body, {to_nose:.1f} m behind the nose and under the roof. Move it forward.",
        )
    elif (beyond := abs(camera.x) - vehicle.length / 2) > FARTHEST_MOUNT:
        yield _afloat("sensors.camera.x", "vehicle.length", beyond)


def _afloat(key: str, size: str, distance: float) -> Doubt:
    return Doubt((key, size), f"the sensor is {distance:.1f} m outside the body. Mounts count from the body's centre.")
