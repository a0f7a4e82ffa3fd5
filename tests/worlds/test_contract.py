"""What every `World` must do. With LAYBY_CARLA=host:port, the adapter is tried against that server, not ours."""

import math
import os
from contextlib import closing

import numpy as np
import pytest

from controllers.vehicle import Command
from routes.geometry import Pose, wrap_angle
from routes.opendrive.reader import parse_opendrive
from sensors.road_users import BARRIER, KINDS, PEDESTRIAN, X, Y
from tests.worlds.roads import CROSSING, RIGHT_LANE, scene, user
from worlds.builtin.world import BuiltinWorld
from worlds.carla.world import CarlaWorld
from worlds.settings import SensorSettings, VehicleSettings, WorldSetup

ROAD_MAP = parse_opendrive(CROSSING, "crossing")
START = Pose(120.0, RIGHT_LANE, 0.0)
STEP = 0.05
EMPTY = scene()


@pytest.fixture(params=["builtin", "carla"])
def open_world(request):
    address = None
    if request.param == "carla":
        address = os.environ.get("LAYBY_CARLA") or request.getfixturevalue("shared_server").address

    def open_world(start=START, z=0.0, speed=0.0, vehicle=None, **sensors):
        setup = WorldSetup(ROAD_MAP, start, z, speed, STEP, 1, vehicle or VehicleSettings(), SensorSettings(**sensors))
        return closing(CarlaWorld(setup, address) if address else BuiltinWorld(setup))

    return open_world


def drive(world, seconds, command, setting=EMPTY):
    return [world.step(command, setting) for _ in range(round(seconds / STEP))]


@pytest.mark.parametrize(
    ("start", "z", "speed"), [(START, 0.0, 0.0), (Pose(51.75, -60.0, math.pi / 2), 6.0, 10.0)], ids=["road", "bridge"]
)
def test_it_starts_as_asked_and_counts_time_in_steps(open_world, start, z, speed):
    with open_world(start, z, speed) as world:
        truth, readings = world.start(EMPTY)
        assert (*truth.pose, truth.z, truth.speed) == pytest.approx((*start, z, speed), abs=0.1)
        assert (truth.t, readings.t, truth.contacts) == (0, 0, ())
        assert abs(readings.imu.forward_acceleration) < 1
        assert 2 < world.vehicle.wheelbase < world.vehicle.length < 6
        truth, readings = drive(world, 1.0, Command(brake=1.0))[-1]
    assert {truth.t, readings.lidar.t, readings.gnss.t, readings.imu.t} == {1.0}
    assert readings.objects.t == pytest.approx(0.9)  # the list arrives late


def test_throttle_moves_it_on_and_the_brake_holds_it(open_world):
    with open_world() as world:
        world.start(EMPTY)
        moving, readings = drive(world, 3.0, Command(throttle=0.7))[-1]
        (stopped, _), *_, (still, at_rest) = drive(world, 4.0, Command(brake=1.0))[-20:]
    assert moving.speed > 3
    assert moving.forward_acceleration > 0.3
    assert readings.wheels.speed == pytest.approx(moving.speed, abs=0.1)
    assert still.pose == pytest.approx(stopped.pose, abs=0.01)
    assert at_rest.wheels.speed < 0.05


@pytest.mark.parametrize("side", [1, -1])
def test_steering_turns_it_by_its_geometry_and_the_sensors_agree(open_world, side):
    with open_world(START.moved(0, 1.75 - side), speed=6.0) as world:
        world.start(EMPTY)
        car, angle = world.vehicle, side * 0.1
        (before, _), (truth, readings) = drive(world, 1.0, Command(0.1, steer=angle / car.max_steer))[-2:]
    assert truth.steer_angle == pytest.approx(angle, rel=0.1)
    assert truth.yaw_rate == pytest.approx(truth.speed * angle / car.wheelbase, rel=0.2)
    assert wrap_angle(truth.pose.yaw - before.pose.yaw) / STEP == pytest.approx(truth.yaw_rate, rel=0.05)
    assert truth.left_acceleration == pytest.approx(truth.speed * truth.yaw_rate, rel=0.2)
    assert readings.imu.yaw_rate == pytest.approx(truth.yaw_rate, abs=0.01)
    assert readings.imu.left_acceleration == pytest.approx(truth.left_acceleration, abs=0.4)
    assert readings.gnss[1:3] == pytest.approx(truth.pose[:2], abs=0.1)
    assert readings.lane_lines.heading == pytest.approx(-truth.pose.yaw, abs=0.02)


def test_each_scan_is_a_whole_turn_with_the_ground_at_zero(open_world):
    with open_world() as world:
        world.start(EMPTY)
        points = drive(world, 0.2, Command())[-1][1].lidar.points
    assert np.histogram(np.arctan2(points[:, 1], points[:, 0]), 8, (-math.pi, math.pi))[0].min() > 50
    assert np.median(points[:, 2]) == pytest.approx(0, abs=0.05)
    assert 80 < np.hypot(points[:, 0], points[:, 1]).max() < 120.2


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
def test_road_users_come_move_and_go_in_the_same_step_as_in_the_scene(open_world, kind):
    def sensed(setting):
        _, readings = world.step(Command(brake=1.0), setting)
        raised = readings.lidar.points[readings.lidar.points[:, 2] > 0.25, :2]
        return raised[np.abs(raised[:, 0]) > 3], readings.objects.objects[:, [X, Y]]

    with open_world(objects={"miss_rate": 0, "latency": 0}, lidar={"points_per_second": 1_000_000}) as world:
        world.start(EMPTY)
        for ahead in (12.0, -15.0):
            points, objects = sensed(scene(user(3, START.x + ahead, 1.75, kind=kind)))
            assert len(points) > 0
            assert (np.abs(points - (ahead, 3.5)) < (4.2, 1.6)).all()
            assert objects[0] == pytest.approx((ahead, 3.5), abs=0.5)
        assert [len(each) for each in sensed(EMPTY)] == [0, 0]


@pytest.mark.parametrize("kind", [PEDESTRIAN, BARRIER])
def test_a_contact_names_what_was_hit(open_world, kind):
    setting = scene(user(41, START.x + 8, RIGHT_LANE, kind=kind), user(42, START.x + 5, 1.75))
    with open_world(speed=5.0) as world:
        world.start(setting)
        truths = [truth for truth, _ in drive(world, 2.0, Command(0.2), setting)]
    first = next(truth for truth in truths if truth.contacts)
    assert first.contacts == (41,)
    assert first.pose.x + world.vehicle.length / 2 == pytest.approx(START.x + 7.75, abs=0.4)


def test_the_lights_in_view_are_those_of_the_scene(open_world):
    with open_world(Pose(60.0, RIGHT_LANE, 0.0), lights={"miss_rate": 0}) as world:
        assert world.start(scene(lights={"7": "red"}))[1].lights == {"7": "red"}
        assert world.step(Command(), scene(lights={"7": "green"}))[1].lights == {"7": "green"}


def test_snow_and_dead_time_lengthen_the_stop(open_world):
    def stopping_distance(setting, **vehicle):
        with open_world(speed=12.0, vehicle=VehicleSettings(**vehicle)) as world:
            world.start(setting)
            return drive(world, 5.0, Command(brake=1.0), setting)[-1][0].pose.x - START.x

    dry = stopping_distance(EMPTY)
    assert stopping_distance(scene(surface="snow")) > 1.3 * dry
    assert stopping_distance(EMPTY, lag=0.25) == pytest.approx(dry + 12 * 0.25, abs=0.4)


def test_pictures_come_at_their_rate_and_show_the_lines_where_the_camera_model_says(open_world):
    camera = SensorSettings().camera.describe()
    with open_world(camera={"enabled": True}) as world:
        readings = [world.start(EMPTY)[1], *(each for _, each in drive(world, 0.2, Command()))]
    assert [each.picture is not None for each in readings] == [True, False, True, False, True]
    assert readings[-1].lane_lines is None
    edge_line, lane = camera.project(np.array([(6.0, -1.75, 0.0), (6.0, 0.0, 0.0)])).round().astype(int)
    pixels = readings[-1].picture.pixels
    assert pixels.shape == (360, 640, 3)
    assert pixels[edge_line[1], edge_line[0]].mean() > pixels[lane[1], lane[0]].mean() + 40
