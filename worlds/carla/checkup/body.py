"""Probes of the car's body and steering."""

import math

import carla

from controllers.vehicle import Command
from routes.geometry import KMH
from worlds.carla import chassis
from worlds.carla.checkup.check import REPORT_IT, Seen, probe
from worlds.carla.checkup.visit import STEP, TURNING_ANGLE, Visit
from worlds.settings import LidarSettings

OFF_THE_ROAD = 0.25  # m up or down
CREEP = 0.05  # m in a second
ANGLE_TOLERANCE, YAW_TOLERANCE = 0.05, 0.25  # shares
SLOWEST_STEERING = 0.5  # s to half lock
FAST, SLIGHT_ANGLE = 50 * KMH, 0.015


@probe(
    "The car lands on the map's road, with its origin on the ground, and its brake holds it there",
    f"Try another town or --blueprint. {REPORT_IT}",
    "foundation",
)
def body(visit: Visit) -> Seen:
    with visit.car() as car:
        first, *_, last = (car.tick() for _ in range(visit.stage.ticks_in(1.0)))
    above, crept = last.z - visit.site.z, math.dist(first.pose[:2], last.pose[:2])
    (length, width, height), wheelbase = car.size, car.steering.wheelbase
    found = (
        f"{visit.vehicle.blueprint}, {length:.2f} × {width:.2f} × {height:.2f} m, wheelbase {wheelbase:.2f} m, "
        f"{car.physics.mass:.0f} kg; stands {above:+.2f} m above the road and creeps {crept:.2f} m/s"
    )
    data = {"size": car.size, "box_offset": car.centre, "wheelbase": wheelbase, "track": car.steering.track,
            "above_road": above, "creep": crept, "site": [*visit.site.pose, visit.site.z, visit.site.slope],
            "physics": chassis.record_of(car.physics)}  # fmt: skip
    return Seen(abs(above) < OFF_THE_ROAD and crept < CREEP and wheelbase < length, found, data)


@probe("The lidar's usual place is above the roof", weight="note")
def lidar_mount(visit: Visit) -> Seen:
    roof, lidar = visit.size[2], LidarSettings().z
    keys = ", ".join(f"{key} = {value:g}" for key, value in visit.lidar_mount.items())
    advice = f"In scenarios for this vehicle, set in [sensors.lidar]: {keys}."
    return Seen(lidar > roof, f"the roof is at {roof:.2f} m and the lidar at {lidar:.2f} m", advice=advice)


@probe("The road wheels take the angle that is asked for, promptly, at rest and at speed")
def steering(visit: Visit) -> Seen:
    with visit.trip() as trip:
        wide = -trip.drive.vehicle.max_steer / 2
        angles = [truth.steer_angle for truth, _ in trip.hold(Command(brake=1.0, steer=-0.5), 1.0)]
    with visit.trip(FAST) as trip:
        at_speed = trip.hold(trip.asking(angle=SLIGHT_ANGLE), 0.5)[-1][0].steer_angle
    shares = (angles[-1] / wide, at_speed / SLIGHT_ANGLE)
    took = STEP * (1 + sum(abs(angle) < 0.9 * abs(angles[-1]) for angle in angles))
    found = f"{shares[0]:.0%} of it at rest, after {took:.2f} s, and {shares[1]:.0%} at {FAST / KMH:.0f} km/h"
    holds = all(abs(share - 1) < ANGLE_TOLERANCE for share in shares) and took <= SLOWEST_STEERING
    return Seen(holds, found, {"asked": wide, "angles_at_rest": angles, "share_at_speed": shares[1]})


@probe("The car turns as its wheelbase and that angle say")
def turning(visit: Visit) -> Seen:
    truth, wheelbase = visit.turn.truth, visit.turn.drive.vehicle.wheelbase
    expected = truth.speed * math.tan(TURNING_ANGLE) / wheelbase
    found = f"{truth.yaw_rate:.3f} rad/s where {expected:.3f} is due"
    data = {"yaw_rate": truth.yaw_rate, "expected": expected, "speed": truth.speed}
    return Seen(abs(truth.yaw_rate - expected) < YAW_TOLERANCE * expected, found, data)


@probe("Speeding up and braking on a free road counts as no collision")
def free_road(visit: Visit) -> Seen:
    touching = sum(bool(truth.contacts) for truth, _ in visit.stop_and_go.steps)
    return Seen(not touching, f"a contact in {touching} of {len(visit.stop_and_go.steps)} steps")


@probe("The hazard lamps can be switched on", "Only CARLA's window is affected: the judge reads the command.", "note")
def lamps(visit: Visit) -> Seen:
    both = int(carla.VehicleLightState.LeftBlinker) | int(carla.VehicleLightState.RightBlinker)
    with visit.car() as car:
        car.show_lamps(Command(hazard=True))
        car.tick()
        state = int(car.actor.get_light_state())
    return Seen(state == both, "they are on" if state == both else f"the lamps' state is {state}, not {both}")
