import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensors.road_users import CONE, HEIGHT, LENGTH, TRUCK, WIDTH, YAW, X, Z
from tests.worlds.roads import rows, user
from worlds.builtin.lidar import Lidar, carrier_boxes

ELEVATIONS = np.radians(np.linspace(10, -30, 32))
MOUNTING = (0.5, 0.0, 2.4)


def lidar(noise=0.0, first=-math.pi, sweep=math.tau, rays=180, mounting=MOUNTING, carrier=None):
    sensor = Lidar(ELEVATIONS, 50.0, noise, np.random.default_rng(1))
    sensor.mount(mounting, first + sweep / rays * np.arange(rays), rows() if carrier is None else carrier)
    return sensor


def every_ray_against_every_box(boxes, first, sweep, rays):
    elevation, bearing = np.meshgrid(ELEVATIONS, first + sweep / rays * np.arange(rays), indexing="ij")
    level = np.cos(elevation)
    aim = np.stack((level * np.cos(bearing), level * np.sin(bearing), np.sin(elevation)), -1).reshape(-1, 3)
    ranges = np.where(aim[:, 2] < 0, -MOUNTING[2] / aim[:, 2], np.inf)
    for box in boxes:
        cos, sin = math.cos(box[YAW]), math.sin(box[YAW])
        turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        half = box[[LENGTH, WIDTH, HEIGHT]] / 2
        origin = (MOUNTING - box[X : Z + 1] - (0, 0, half[2])) @ turn
        with np.errstate(divide="ignore"):
            planes = np.stack(((-half - origin) / (aim @ turn), (half - origin) / (aim @ turn)))
        enter, leave = planes.min(0).max(1), planes.max(0).min(1)
        ranges = np.where((enter > 0) & (enter < leave), np.minimum(ranges, enter), ranges)
    return MOUNTING + aim[ranges <= 50] * ranges[ranges <= 50, None]


@given(st.integers(0, 10_000), st.floats(-7, 7), st.sampled_from([math.tau, math.pi, 1.0]))
def test_it_agrees_with_casting_every_ray_at_every_box(seed, first, sweep):
    rng = np.random.default_rng(seed)
    places = rng.normal(0, 15, (12, 2))
    boxes = rows(
        *(user(1, *at, rng.choice([0, 0, 0, 4, -4]), rng.uniform(-4, 4), kind=rng.integers(7)) for at in places)
    )
    points = lidar(first=first, sweep=sweep).scan(boxes)
    np.testing.assert_allclose(points, every_ray_against_every_box(boxes, first, sweep, 180), atol=2e-3)


def test_a_truck_hides_a_cone():
    def returns_from_cone(*others):
        points = lidar(rays=720).scan(rows(user(1, 20, 0, kind=CONE), *others))
        return np.count_nonzero((np.hypot(points[:, 0] - 20, points[:, 1]) < 0.4) & (points[:, 2] > 0.05))

    assert returns_from_cone() > 0
    assert returns_from_cone(user(2, 12, 0, kind=TRUCK)) == 0


def test_noise_lies_along_the_ray_and_is_new_in_each_scan():
    exact, sensor = lidar().scan(rows()) - MOUNTING, lidar(noise=0.05)
    ranges = np.linalg.norm(exact, axis=1)
    first, second = (sensor.scan(rows()) - MOUNTING for _ in range(2))
    errors = [np.linalg.norm(scan, axis=1) - ranges for scan in (first, second)]
    assert errors[0].std() == pytest.approx(0.05, rel=0.05)
    assert abs(np.corrcoef(*errors)[0, 1]) < 0.1
    assert np.abs(np.cross(first, exact / ranges[:, None])).max() < 1e-3


@pytest.mark.parametrize(("height", "sees_own_body"), [(1.7, True), (2.4, False)])
def test_a_low_mounting_sees_the_car_that_carries_it(height, sees_own_body):
    points = lidar(mounting=(0.0, 0.0, height), carrier=carrier_boxes(4.6, 1.85, 1.5)).scan(rows())
    assert (points[:, 2] > 0.5).any() == sees_own_body
