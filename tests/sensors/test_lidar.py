import math

import numpy as np
import pytest

from routes.geometry import Pose
from sensors.lidar.filter import LidarFilter
from sensors.readings import LidarScan
from sensors.road_users import CONE, PEDESTRIAN
from sensors.specs import SensorSpecs
from tests.sensors.rig import Rig
from tests.worlds.roads import RIGHT_LANE, user

SPECS = SensorSpecs()
ORIGIN = Pose(0.0, 0.0, 0.0)


def scan_of(solid, dropped=0.0, noise=0.02):
    """Marches each ray until `solid(x, y, z)`, and hands the returns over in no order."""
    rng = np.random.default_rng(1)
    elevation, bearing = np.meshgrid(
        np.linspace(SPECS.lidar_lowest, SPECS.lidar_highest, SPECS.lidar_channels),
        np.linspace(-math.pi, math.pi, SPECS.lidar_rays_per_turn, endpoint=False),
    )
    rays = np.stack((np.cos(elevation) * np.cos(bearing), np.cos(elevation) * np.sin(bearing), np.sin(elevation)))
    rays, eye = rays.reshape(3, -1), np.array([[0.0], [0.0], [SPECS.lidar_height]])
    ranges = np.zeros(rays.shape[1])
    for stride in (0.25, 0.01):
        for _ in range(round(SPECS.lidar_range / 0.25) if stride > 0.1 else 25):
            ranges += stride * ~solid(*(eye + rays * (ranges + stride)))
    kept = (ranges < SPECS.lidar_range) & (rng.random(len(ranges)) >= dropped)
    points = (eye + rays * (ranges + rng.normal(0, noise, len(ranges)))).T[kept]
    return LidarScan(0.0, rng.permutation(points).astype(np.float32))


def filtered(scan, pose=ORIGIN):
    return LidarFilter(SPECS, 4.6, 1.85).apply(scan, pose)


def box(x, y, z, at, size):
    return (abs(x - at[0]) < size[0] / 2) & (abs(y - at[1]) < size[1] / 2) & (z > at[2]) & (z < at[2] + size[2])


GROUNDS = {
    "level": lambda x, y: 0 * x,
    "uphill ahead": lambda x, y: 0.12 * np.maximum(x - 10, 0),
    "downhill ahead": lambda x, y: -0.06 * np.maximum(x - 10, 0),
    "pitched and rolled": lambda x, y: 0.04 * x + 0.05 * y,
    "dip": lambda x, y: np.minimum(x**2, 50**2) / 600,
    "kerbs": lambda x, y: 0.15 * (abs(y) > 2.5),
}


@pytest.mark.parametrize("name", GROUNDS)
def test_only_the_car_is_an_obstacle_on_any_ground(name):
    ground = GROUNDS[name]
    place = (22.0, 0.0, float(ground(22.0, 0.0)) + 0.2)
    scan = scan_of(lambda x, y, z: (z < ground(x, y)) | box(x, y, z, place, (4.6, 1.85, 1.3)), dropped=0.45)
    view, scatter = filtered(scan)
    assert len(view.obstacles)
    assert np.all(np.abs(view.obstacles - place[:2]) < (2.5, 1.1))
    assert view.sees_free([(15.0, 0.0), (26.0, 0.0), (-12.0, 1.0)]).tolist() == [True, False, True]
    assert scatter < 0.08


def test_a_low_bridge_and_the_own_body_are_no_obstacles():
    def solid(x, y, z):
        return (z < 0) | box(x, y, z, (30, 0, 2.9), (12, 80, 1.5)) | box(x, y, z, (0, 0, 0), (4.6, 1.85, 1.5))

    view = filtered(scan_of(solid)).view
    assert len(view.obstacles) == 0
    assert view.sees_free([(30.0, 0.0)]).all()


def test_obstacles_are_placed_on_the_map_and_thinned():
    scan = scan_of(lambda x, y, z: (z < 0) | box(x, y, z, (6, 0, 0), (1, 2, 2)))
    obstacles = filtered(scan, Pose(100.0, 50.0, math.pi / 2)).view.obstacles
    assert obstacles[:, 1].min() == pytest.approx(55.5, abs=0.1)
    assert np.abs(obstacles[:, 0] - 100).max() == pytest.approx(1.0, abs=0.2)
    assert len(obstacles) < 60


@pytest.mark.parametrize("noise", [0.02, 0.1, 0.3])
def test_noise_is_measured_and_makes_no_obstacles(noise):
    view, scatter = filtered(scan_of(lambda x, y, z: z < 0, noise=noise))
    assert scatter == pytest.approx(noise, rel=0.4)
    assert len(view.obstacles) == 0


def test_points_that_are_not_numbers_are_passed_over():
    points = np.array([(np.nan, 1, 1), (np.inf, 0, 1), (1e30, -1e30, 1), (5, 0, np.nan), (0, 0, 2.4)], np.float32)
    view = filtered(LidarScan(0.0, points)).view
    assert np.isfinite(view.obstacles).all()
    assert not view.sees_free([(np.nan, 0.0), (20.0, 0.0)]).any()


def test_free_space_ends_at_the_range_and_behind_a_parked_car(straight):
    rig = Rig(straight, 0.0, traffic=lambda t: [user(1, 25.0, -5.0)])
    view = rig.perception.lidar
    assert 80 < view.reach < 120 and 55 < view.sight < 60
    places = [(20.0, -5.0), (25.0, -5.0), (32.0, -6.2), (32.0, 0.0), (100.0, 0.0)]
    assert view.sees_free(places).tolist() == [True, False, False, True, False]


@pytest.mark.parametrize(("kind", "distance"), [(CONE, 10.0), (PEDESTRIAN, 14.0)])
def test_small_things_are_seen_in_every_scan_when_near(straight, kind, distance):
    rig = Rig(straight, 3.0, traffic=lambda t: [user(1, 5 + distance, RIGHT_LANE + 0.4, kind=kind)])
    assert all(len(rig.perception.lidar.obstacles) for _ in rig.drive(1.5))


@pytest.mark.parametrize("magnitude", [0.06, 0.1, 0.13, 0.2, 1.0, 5.0])
def test_a_noise_fault_never_shows_ghosts(straight, magnitude):
    rig = Rig(straight, 10.0, [{"kind": "lidar_noise", "at": 0.5, "magnitude": magnitude}])
    assert not any(rig.perception.lidar and len(rig.perception.lidar.obstacles) for _ in rig.drive(8))
