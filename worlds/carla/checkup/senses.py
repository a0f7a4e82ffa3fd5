"""Probes of CARLA's own sensors, and of the road users that they are to see."""

import math

import numpy as np

from controllers.pedals.table import GRAVITY
from controllers.vehicle import Command
from routes.geometry import Floats
from sensors.readings import Readings
from sensors.road_users import CAR, KINDS, SIZES, no_road_users
from worlds.carla import frames
from worlds.carla.checkup.check import REPORT_IT, Seen, probe
from worlds.carla.checkup.visit import EMPTY, STEP, Trip, Visit
from worlds.carla.puppets import Puppets
from worlds.carla.sensor_rig import WARM_UP_TICKS, attach_sensor
from worlds.settings import CameraSettings

OCTANTS = 8
LANE_AHEAD, LANE_ASIDE = (4.0, 14.0), 1.2  # m from the lidar; the road that is known to be free
LEVEL = 0.12  # m
SAME_FIX = 0.2  # m
SAME_ACCELERATION, SAME_YAW_RATE = 0.4, 0.02  # in four samples out of five
GAP, ASIDE, MARGIN = 6.0, 1.0, 0.4  # m from the lidar to a road user, from our axis to its centre, and around its box
RAISED = 0.25  # m
LATEST_SIGHT = 2  # ticks
DENSE_SCAN = 1_000_000  # points a second, to hit a cone


@probe("The lidar gives a whole turn each tick, with the road at height 0 however the body leans")
def lidar(visit: Visit) -> Seen:
    scans = [_scan(readings) for _, readings in visit.stop_and_go.steps + visit.turn.steps[:1]]
    seen = min(np.count_nonzero(np.histogram(np.arctan2(y, x), OCTANTS, (-math.pi, math.pi))[0]) for x, y, _ in scans)
    near, far = (visit.lidar_mount["x"] + ahead for ahead in LANE_AHEAD)
    roads = (z[(x > near) & (x < far) & (abs(y) < LANE_ASIDE)] for x, y, z in scans)
    heights = [float(np.median(road)) if len(road) else math.inf for road in roads]
    worst, fewest = max(heights, key=abs), min(scan.shape[1] for scan in scans)
    road = f"the road ahead at {worst:+.2f} m at worst" if math.isfinite(worst) else "no road ahead in some"
    found = f"at least {fewest} points in {seen} of {OCTANTS} directions; {road}"
    return Seen(seen == OCTANTS and abs(worst) < LEVEL, found, {"fewest_points": fewest, "road_heights": heights[::4]})


def _scan(readings: Readings) -> Floats:
    assert readings.lidar
    return readings.lidar.points.T.astype(float)


@probe("A GNSS fix, projected as the map says, is the car's place")
def gnss(visit: Visit) -> Seen:
    steps = visit.stop_and_go.steps + visit.turn.steps
    worst = max(math.dist(truth.pose[:2], readings.gnss[1:3]) for truth, readings in steps if readings.gnss)
    return Seen(worst < SAME_FIX, f"{worst:.2f} m off at worst", {"worst": worst})


@probe("The IMU, with the body's lean taken out, feels how the car moves")
def imu(visit: Visit) -> Seen:
    pull = GRAVITY * visit.site.slope
    misses = [
        np.subtract(readings.imu[1:], (truth.yaw_rate, truth.forward_acceleration + pull, truth.left_acceleration))
        for truth, readings in visit.stop_and_go.steps + visit.turn.steps
        if readings.imu
    ]
    turning = np.abs(misses[-len(visit.turn.steps) :])
    yaw_rate, _, left = np.percentile(turning, 80, axis=0).tolist()
    forward = float(np.percentile(np.abs(misses)[:, 1], 80))
    found = f"off by {forward:.2f} m/s² forwards, {left:.2f} m/s² sideways and {yaw_rate:.3f} rad/s"
    data = {"forward": forward, "left": left, "yaw_rate": yaw_rate, "first_sample": misses[0].tolist()}
    return Seen(max(forward, left) < SAME_ACCELERATION and yaw_rate < SAME_YAW_RATE, found, data)


@probe("Each kind of road user stands where it is put, and the lidar sees it come and go")
def road_users(visit: Visit) -> Seen:
    with visit.trip(points_per_second=DENSE_SCAN) as trip:
        delays = {name: _ticks_until_seen(visit, trip, kind) for kind, name in enumerate(KINDS)}
    unseen = [name for name, delay in delays.items() if delay is None]
    latest = max(delay or 0 for delay in delays.values())
    found = f"not so: {', '.join(unseen)}" if unseen else f"all {len(KINDS)} kinds, at most {latest} ticks late"
    return Seen(not unseen, found, {"ticks_late": delays})


def _ticks_until_seen(visit: Visit, trip: Trip, kind: int) -> int | None:
    """None where it is not seen in its box, or does not go."""
    size, ahead = SIZES[kind], visit.lidar_mount["x"] + GAP + SIZES[kind].length / 2

    def sights(users: Floats) -> list[bool]:
        steps = trip.hold(Command(brake=1.0), STEP * (LATEST_SIGHT + 1), EMPTY._replace(road_users=users))
        return [
            bool(np.any((abs(x - ahead) < size.length / 2 + MARGIN) & (abs(y - ASIDE) < size.width / 2 + MARGIN)
                        & (z > RAISED) & (z < size.height / 2 + RAISED)))
            for x, y, z in (_scan(readings) for _, readings in steps)
        ]  # fmt: skip

    there, gone = sights(_standing(visit, kind, ahead, ASIDE)), sights(no_road_users())
    return there.index(True) if there[-1] and not gone[-1] else None


def _standing(visit: Visit, kind: int, ahead: float, left: float) -> Floats:
    site = visit.site.moved(ahead)
    x, y, yaw = site.pose.moved(0.0, left)
    return np.array([(kind + 1, kind, x, y, site.z, yaw, 0.0, *SIZES[kind])])


@probe(
    "A road user without physics is solid, and the collision sensor names it",
    f"The judge still finds where boxes overlap, but may miss a contact with the scenery. {REPORT_IT}",
    "note",
)
def collisions(visit: Visit) -> Seen:
    with visit.car() as car:
        events, puppets = attach_sensor(visit.stage, car, "sensor.other.collision"), Puppets(visit.stage)
        ahead = (car.size[0] + SIZES[CAR].length) / 2 + 1.0
        visit.stage.link.client.apply_batch(puppets.commands(_standing(visit, CAR, ahead, 0.0)))
        car.drive(0.6, 0.0)
        for _ in range(visit.stage.ticks_in(3.0)):
            car.tick()
        others = [event.other_actor for event in events.drain()]
    named = sum(other.id in puppets.road_user_of for other in others)
    return Seen(named > 0, f"{named} events name it", {"types": sorted({other.type_id for other in others})})


@probe(
    "The camera gives a picture for each tick",
    "Only scenarios with sensors.camera.enabled need it. Start the server with a GPU, and with rendering on.",
    "note",
)
def camera(visit: Visit) -> Seen:
    if visit.stage.world.get_settings().no_rendering_mode:
        return Seen(False, "the server is in no-rendering mode")
    lens = CameraSettings()
    with visit.car() as car:
        sizes = {"image_size_x": lens.width, "image_size_y": lens.height}
        feed = attach_sensor(visit.stage, car, "sensor.camera.rgb", car.size[0] / 2, 0.0, lens.z, -20.0, **sizes)
        for _ in range(2 * WARM_UP_TICKS):
            car.tick()
        if not feed.has_begun():
            return Seen(False, "it sends nothing")
        pixels = frames.from_image(feed.of_frame(visit.stage.world.tick()))
    contrast = float(pixels.std())
    found = f"{pixels.shape[1]} × {pixels.shape[0]} pixels, with a spread of {contrast:.0f} levels"
    return Seen(pixels.shape[:2] == (lens.height, lens.width) and contrast > 1, found, {"contrast": contrast})
