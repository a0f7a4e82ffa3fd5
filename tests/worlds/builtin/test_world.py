import math

import numpy as np
import pytest

from controllers.vehicle import Command
from routes.geometry import Pose
from sensors.road_users import CONE, ID, PEDESTRIAN, SPEED, TRUCK, X, Y, Z
from tests.worlds.roads import RIGHT_LANE, bridge, map_of, road, scene, signal, user
from worlds.builtin.world import BuiltinWorld
from worlds.settings import SensorSettings, WorldSetup

STRAIGHT = map_of(road(signals=signal(7, "1000001", 100) + signal(8, "1000001", 300)), bridge())
START = Pose(20.0, RIGHT_LANE, 0.0)


def world_on(road_map=STRAIGHT, start=START, z=0.0, speed=0.0, seed=1, **sensors):
    return BuiltinWorld(WorldSetup(road_map, start, z, speed, seed=seed, sensors=SensorSettings(**sensors)))


def readings_over(steps, world, setting):
    world.start(setting)
    return [world.step(Command(), setting)[1] for _ in range(steps)]


def listed_at(*users):
    """How far ahead each listed object is, to the metre."""
    _, readings = world_on(objects={"miss_rate": 0}).start(scene(*users))
    return sorted(readings.objects.objects[:, X].round())


def test_the_object_list_leaves_out_what_is_hidden_or_far():
    car, behind = user(1, 40, RIGHT_LANE), (2, 60, RIGHT_LANE)
    assert listed_at(car, user(*behind, kind=PEDESTRIAN)) == [20]
    assert listed_at(car, user(*behind, kind=TRUCK)) == [20, 40]
    assert listed_at(user(1, 40, RIGHT_LANE, kind=CONE), user(*behind)) == [20, 40]
    assert listed_at(car, user(2, 60, 1.75), user(3, 160, -20, kind=CONE), user(4, 175, 30)) == [20, 40, 140]


def test_the_object_list_has_the_noise_and_misses_asked_for():
    world = world_on(objects={"position_noise": 0.2, "speed_noise": 0.4, "miss_rate": 0.25, "ghosts_per_minute": 0})
    seen = np.concatenate([r.objects.objects for r in readings_over(800, world, scene(user(5, 50, 1.75, speed=3)))])
    assert len(seen) == pytest.approx(600, abs=40)
    assert seen[:, [X, Y, SPEED]].mean(0) == pytest.approx([30, 3.5, 3], abs=0.06)
    assert seen[:, [X, Y, SPEED]].std(0) == pytest.approx([0.2, 0.2, 0.4], rel=0.1)
    assert not seen[:, ID].any()


@pytest.mark.parametrize("slope", [0.12, -0.12])
def test_on_a_slope_a_car_ahead_stands_on_the_ground_that_the_lidar_sees(slope):
    world = world_on(map_of(road(slope=slope)), z=20 * slope, objects={"miss_rate": 0})
    truth, readings = world.start(scene(user(1, 60, RIGHT_LANE, z=60 * slope)))
    points = readings.lidar.points
    on_car = points[(abs(points[:, 0] - 37.7) < 0.1) & (abs(points[:, 1]) < 0.93)]
    assert on_car[:, 2].min() < 0.4
    assert 1.1 < on_car[:, 2].max() < 1.51
    assert readings.objects.objects[:, Z] == pytest.approx([40 * slope])
    assert truth.z == pytest.approx(20 * slope)


def test_the_height_follows_the_road():
    world = world_on(map_of(road(slope=0.1)), z=2.0, speed=15.0)
    for _ in range(100):
        truth, _ = world.step(Command(), scene())
    assert truth.z == pytest.approx(truth.pose.x * 0.1, abs=0.01)


def test_a_car_on_a_bridge_is_not_met_from_below():
    world, above = world_on(speed=10.0), scene(user(1, 50, RIGHT_LANE, z=6.0, yaw=math.pi / 2))
    for _ in range(100):
        truth, readings = world.step(Command(), above)
        heights = readings.lidar.points[:, 2]
        assert (truth.z, truth.contacts, len(readings.objects.objects)) == (0, (), 0)
        assert not ((heights > 0.2) & (heights < 5.5)).any()
    assert truth.pose.x > 60


def test_contact_goes_by_the_turned_boxes():
    corner = START.moved(3.3, 2.0)
    assert world_on().start(scene(user(4, *corner[:2], yaw=-math.pi / 4)))[0].contacts == ()
    assert world_on().start(scene(user(4, *corner[:2], yaw=math.pi / 4), user(9, 16, -2)))[0].contacts == (4, 9)


def test_gnss_keeps_its_rate_and_its_error_wanders():
    world = world_on(gnss={"rate_hz": 10, "wander": 2.0, "wander_time": 1.0}, lidar={"points_per_second": 1000})
    fixes = [r.gnss for r in readings_over(6000, world, scene()) if r.gnss]
    errors = np.array([fix.x - START.x for fix in fixes])
    assert (len(fixes), fixes[0].sigma) == (3000, pytest.approx(2.0, abs=0.01))
    assert errors.std() == pytest.approx(2.0, rel=0.15)
    assert np.corrcoef(errors[:-10], errors[10:])[0, 1] == pytest.approx(1 / math.e, abs=0.12)


@pytest.mark.parametrize(
    ("offset", "left", "right"), [(RIGHT_LANE + 0.5, 1.25, -2.25), (1.0, 2.5, -1.0)], ids=["own lane", "oncoming lane"]
)
def test_lane_lines_in_a_left_bend(offset, left, right):
    start = Pose((100 - offset) * math.sin(0.5), 100 - (100 - offset) * math.cos(0.5), 0.5 + 0.05)
    world = world_on(map_of(road(curvature=0.01, length=200)), start)
    lines = np.mean([r.lane_lines[1:5] for r in readings_over(100, world, scene())], axis=0)
    assert lines[:2] == pytest.approx([left, right], abs=0.02)
    assert lines[2:] == pytest.approx([-0.05, 0.01], abs=0.001)


def test_only_lights_in_range_are_read():
    assert world_on().start(scene(lights={"7": "red", "8": "green"}))[1].lights == {"7": "red"}


def test_a_seed_fixes_every_reading():
    def sample(seed):
        last = readings_over(3, world_on(speed=5.0, seed=seed), scene(user(1, 40, 0)))[-1]
        return last.lidar.points.tobytes(), last.objects.objects.tobytes(), last.gnss, last.imu, last.wheels

    assert sample(1) == sample(1)
    assert all(first != second for first, second in zip(sample(1), sample(2), strict=True))
