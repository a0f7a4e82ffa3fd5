import math

import numpy as np
import pytest

from controllers.vehicle import Command
from routes.geometry import Pose
from tests.worlds.roads import RIGHT_LANE, map_of, road, scene
from worlds.builtin.world import BuiltinWorld
from worlds.settings import SensorSettings, VehicleSettings, WorldSetup

GRADE = 0.08
PULL = 9.81 * math.sin(math.atan(GRADE))
ROLLING = 0.012 * 9.81
HILL = map_of(road(slope=GRADE))
EXACT = SensorSettings(imu={"acceleration_noise": 0}, lidar={"points_per_second": 1000})


def drive(seconds, command, road_map=HILL, yaw=0.0, speed=0.0, kind="direct"):
    vehicle = VehicleSettings(drivetrain={"kind": kind})
    setup = WorldSetup(road_map, Pose(20.0, RIGHT_LANE, yaw), 20 * GRADE, speed, vehicle=vehicle, sensors=EXACT)
    world = BuiltinWorld(setup)
    return [world.start(scene()), *(world.step(command, scene()) for _ in range(round(seconds / setup.step)))]


@pytest.mark.parametrize(("yaw", "way"), [(0.0, -1), (math.pi, 1)])
def test_without_brakes_it_rolls_downhill_and_the_accelerometer_feels_only_the_tyres(yaw, way):
    truth, readings = drive(2, Command(), yaw=yaw)[-1]
    assert truth.forward_acceleration == pytest.approx(way * (PULL - ROLLING), abs=0.01)
    assert truth.speed == pytest.approx(2 * (PULL - ROLLING), abs=0.01)
    assert readings.wheels.speed == pytest.approx(way * truth.speed, abs=0.08)
    assert readings.imu.forward_acceleration == pytest.approx(-way * ROLLING, abs=0.01)


@pytest.mark.parametrize("kind", ["direct", "carla", "table"])
def test_the_brakes_hold_it_and_the_accelerometer_feels_the_slope(kind):
    history = drive(2, Command(brake=0.3), kind=kind)
    truth, readings = history[-1]
    assert (truth.speed, truth.forward_acceleration, readings.wheels.speed) == (0, 0, 0)
    assert truth.pose.x == pytest.approx(20, abs=0.01)
    assert [history[step][1].imu.forward_acceleration for step in (0, -1)] == pytest.approx([PULL] * 2)


def test_a_kink_and_a_step_between_two_roads_are_taken_smoothly():
    kinked = map_of(road(length=30, slope=GRADE), road(2, x=30, z=30 * GRADE + 0.3, slope=-GRADE))
    history = drive(5, Command(throttle=0.25), kinked, speed=5.0)
    pulls = np.array([readings.imu.forward_acceleration - truth.forward_acceleration for truth, readings in history])
    assert pulls[[0, -1]] == pytest.approx([PULL, -PULL], abs=0.01)
    assert -0.3 < np.diff(pulls).min() <= np.diff(pulls).max() < 1e-6


@pytest.mark.parametrize("kind", ["direct", "carla", "table"])
def test_it_reverses_up_a_hill_and_says_so(kind):
    truth, readings = drive(2, Command(throttle=0.5, reverse=True), yaw=math.pi, kind=kind)[-1]
    assert truth.pose.x > 21
    assert (truth.gear, readings.wheels.gear) == (-1, -1)
    assert readings.wheels.speed == pytest.approx(-truth.speed, abs=0.08)
