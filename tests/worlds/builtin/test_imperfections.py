"""What the sensors get wrong, and the key that turns each off."""

import math

import numpy as np
import pytest

from controllers.vehicle import Command
from routes.geometry import Pose
from sensors.readings import Weather
from sensors.road_users import CAR, TRUCK, X
from tests.worlds.builtin.test_world import START, readings_over, world_on
from tests.worlds.roads import RIGHT_LANE, scene, user

RED = {"7": "red"}  # at x = 100, for those who drive east
NO_LIDAR = {"channels": 1, "points_per_second": 1000}


@pytest.mark.parametrize(("keys", "age"), [({}, 0.1), ({"latency": 0.3}, 0.3), ({"latency": 0}, 0.0)])
def test_the_object_list_shows_the_past_and_says_when(keys, age):
    world = world_on(objects={"position_noise": 0, "miss_rate": 0, **keys})
    world.start(scene())
    for step in range(1, 21):
        _, readings = world.step(Command(), scene(user(1, 50 + step, RIGHT_LANE, speed=20)))
    assert readings.objects.t == pytest.approx(1 - age)
    assert readings.objects.objects[:, X] == pytest.approx([50 - 20 * age])


def test_ghosts_come_as_often_and_last_as_long_as_asked():
    def listed(**keys):
        return np.mean(
            [len(r.objects.objects) for r in readings_over(2000, world_on(objects=keys, lidar=NO_LIDAR), scene())]
        )

    assert listed(ghosts_per_minute=120, ghost_time=0.5) == pytest.approx(1.0, abs=0.25)
    assert 0 < listed() < 0.02
    assert listed(ghosts_per_minute=0) == 0


def colour(pose=START, users=(), **keys):
    _, readings = world_on(start=pose, lights={"miss_rate": 0, **keys}).start(scene(*users, lights=RED))
    return readings.lights.get("7")


def test_a_light_is_seen_only_ahead_and_in_range():
    passed = Pose(110.0, RIGHT_LANE, 0.0)
    assert [colour(), colour(range=70), colour(passed)] == ["red", None, None]
    assert colour(passed, fov_deg=360, line_of_sight=False) == "red"
    assert colour(Pose(97.7, RIGHT_LANE, 0.0)) == "red"  # with the bumper on the line


def test_a_light_is_unknown_from_behind_and_behind_a_truck():
    def behind(kind, **keys):
        return colour(users=[user(1, 30, RIGHT_LANE, kind=kind)], **keys)

    assert colour(Pose(140.0, 1.75, math.pi)) == "unknown"
    assert [behind(CAR), behind(TRUCK), behind(TRUCK, line_of_sight=False)] == ["red", "unknown", "red"]


def test_a_light_in_sight_is_now_and_then_unknown():
    world = world_on(lights={"miss_rate": 0.25}, lidar=NO_LIDAR)
    seen = [readings.lights["7"] for readings in readings_over(400, world, scene(lights=RED))]
    assert (seen.count("unknown"), seen.count("red")) == pytest.approx((100, 300), abs=30)


def test_each_run_has_its_own_wheel_scale_and_gyro_bias():
    def errors(seed, scale_error, drift):
        wheels, imu = {"speed_noise": 0, "scale_error": scale_error}, {"yaw_rate_noise": 0, "yaw_rate_drift": drift}
        _, readings = world_on(speed=10.0, seed=seed, wheels=wheels, imu=imu, lidar=NO_LIDAR).start(scene())
        return readings.wheels.speed / 10 - 1, readings.imu.yaw_rate

    assert np.std([errors(seed, 0.01, 0.002) for seed in range(60)], axis=0) == pytest.approx([0.01, 0.002], rel=0.3)
    assert errors(1, 0, 0) == (0, 0)


def test_the_car_is_told_its_grip_only_if_asked():
    def told(surface, **keys):
        return world_on(weather=keys).start(scene(rain=0.45, surface=surface))[1].weather

    assert told("gravel") in (Weather(1 / 3), Weather(2 / 3))
    assert told("snow").surface == "snow"
    assert told("gravel", exact=True) == Weather(0.45, "gravel")
