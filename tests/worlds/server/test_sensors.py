"""The unmodified client against `layby serve`: the sensors, with CARLA's defaults and quirks."""

import math

import numpy as np
import pytest

carla = pytest.importorskip("carla")

NO_DROP_OFF = {"dropoff_general_rate": 0, "dropoff_zero_intensity": 0}


def points_of(scan):
    return np.frombuffer(scan.raw_data, np.float32).reshape(-1, 4).copy()


def test_by_default_the_lidar_gives_short_thinned_half_scans(session):
    car = session.car()
    usual, whole = (session.listen("lidar.ray_cast", car, session.at(z=2.4), **a) for a in ({}, NO_DROP_OFF))
    frames = session.run(0.1)
    first, second = usual.get(timeout=10), usual.get(timeout=10)
    assert [first.frame, second.frame] == frames
    assert sum(map(first.get_point_count, range(32))) == len(first)
    left, right = points_of(first), points_of(second)
    assert left[:, 1].max() < 1e-3 and right[:, 1].min() > -1e-3
    ranges = np.linalg.norm(left[:, :3], axis=1)
    assert 9 < ranges.max() <= 10
    assert left[:, 3] == pytest.approx(np.exp(-0.004 * ranges), abs=1e-4)
    assert len(left) / len(whole.get(timeout=10)) == pytest.approx(0.55, abs=0.05)


def test_lidar_points_are_in_the_sensors_left_handed_frame(session):
    car = session.car(yaw=90)
    session.spawn("static.prop.vendingmachine", session.at(115, 1.75))
    scans = [
        session.listen("lidar.ray_cast", car, session.at(z=2.4, yaw=yaw), rotation_frequency=20) for yaw in (0, 90)
    ]
    session.run(0.05)
    for each, expected in zip(scans, [(0, 4.45), (4.45, 0)], strict=True):
        points = points_of(each.get(timeout=10))
        assert np.median(points[points[:, 2] > -2.3, :2], axis=0) == pytest.approx(expected, abs=0.2)


def test_a_low_lidar_hits_its_own_car_and_a_narrow_one_keeps_to_its_field(session):
    scans = session.listen("lidar.ray_cast", session.car(), session.at(z=1.6), horizontal_fov=60, rotation_frequency=20)
    session.run(0.05)
    points = points_of(scans.get(timeout=10))
    assert points[:, 2].max() == pytest.approx(1.49 - 1.6, abs=1e-3)
    assert np.degrees(np.abs(np.arctan2(points[:, 1], points[:, 0]))).max() == pytest.approx(30, abs=0.1)


def test_gnss_agrees_with_the_clients_own_projection_and_keeps_its_tick(session):
    fixes = session.listen("other.gnss", None, session.at(3000, -2000, 5), sensor_tick=0.1, noise_alt_bias=1)
    frames = session.run(0.2)
    first, second = fixes.get(timeout=10), fixes.get(timeout=10)
    expected = session.world.get_map().transform_to_geolocation(first.transform.location)
    assert (first.latitude, first.longitude, first.altitude) == pytest.approx(
        (expected.latitude, expected.longitude, 6), abs=1e-9
    )
    assert [first.frame, second.frame] == frames[1::2]


def test_the_imu_in_a_right_turn(session):
    car = session.car()
    samples = session.listen("other.imu", car)
    car.enable_constant_velocity(carla.Vector3D(5, 0, 0))
    car.apply_control(carla.VehicleControl(steer=0.05))
    *_, last = (samples.get(timeout=10) for _ in session.run(1.0))
    assert last.gyroscope.z == pytest.approx(math.radians(car.get_angular_velocity().z), rel=1e-3)
    assert last.gyroscope.z > 0.03
    leak = -9.81 * math.sin(math.radians(car.get_transform().rotation.roll))
    assert leak > 0.03  # it leans out of the turn
    assert last.accelerometer.y == pytest.approx(5 * last.gyroscope.z + leak, abs=0.01)
    assert last.accelerometer.z == pytest.approx(9.81, abs=0.02)
    assert last.compass == pytest.approx(math.radians(car.get_transform().rotation.yaw + 90))


def test_under_power_the_nose_lifts_and_the_imu_and_the_lidar_with_it(session):
    car = session.in_gear(session.car())
    session.drive(car, 1.0, 0.5)
    samples = session.listen("other.imu", car)
    scans = session.listen("lidar.ray_cast", car, session.at(z=2.4), range=40, rotation_frequency=20, upper_fov=-2)
    session.drive(car, 0.2, 0.5)
    *_, (sample, scan) = ((samples.get(timeout=10), scans.get(timeout=10)) for _ in range(4))
    pitch, gain = car.get_transform().rotation.pitch, car.get_acceleration().x
    assert pitch == pytest.approx(0.5 * gain, rel=0.15) and gain > 2
    assert sample.accelerometer.x - gain == pytest.approx(0.171 * pitch, abs=0.02)
    points = points_of(scan)
    ground = points[np.hypot(points[:, 0], points[:, 1]) > 6]
    assert np.degrees(np.polyfit(ground[:, 0], ground[:, 2], 1)[0]) == pytest.approx(-pitch, abs=0.01)


def test_a_lidar_at_any_attitude_hits_the_ground_and_the_faces_of_a_box(session):
    session.spawn("static.prop.vendingmachine", session.at(125, 3, yaw=30))
    where = carla.Transform(carla.Location(120, 1, 3), carla.Rotation(pitch=-15, yaw=40, roll=25))
    scans = session.listen("lidar.ray_cast", None, where, rotation_frequency=20, points_per_second=400_000)
    session.run(0.05)
    points = points_of(scans.get(timeout=10))
    points[:, 3] = 1
    in_box = points @ (np.array(session.at(125, 3, 2.11 / 2, yaw=30).get_inverse_matrix()) @ where.get_matrix()).T
    raised = in_box[abs(in_box[:, 2] + 2.11 / 2) > 1e-3, :3]
    assert 50 < len(raised) < len(points) / 2
    assert abs(raised / (0.55, 0.435, 1.055)).max(axis=1) == pytest.approx(1, abs=1e-3)


def test_a_camera_can_look_straight_down(session):
    pictures = session.listen("camera.rgb", None, session.at(120, 0, 10, pitch=-90), image_size_x=200, image_size_y=100)
    session.run(0.05)
    picture = pictures.get(timeout=10)
    row = np.frombuffer(picture.raw_data, np.uint8).reshape(100, 200, 4)[10]
    assert np.flatnonzero(row[:, 0] > 200).tolist() == [65, 135]


def test_the_client_finds_lane_invasions_by_itself(session):
    car = session.car()
    invasions = session.listen("other.lane_invasion", car)
    car.apply_control(carla.VehicleControl(throttle=0.5, steer=-0.15))
    session.run(3.0)
    assert invasions.get(timeout=10).crossed_lane_markings[0].type == carla.LaneMarkingType.Broken


@pytest.mark.parametrize(
    ("name", "pitch", "attributes", "message"),
    [
        ("lidar.ray_cast", 0, {"points_per_second": 10**9}, "points_per_second .* from 0 to 5e"),
        ("camera.rgb", 0, {"image_size_x": 100_000}, "image_size_x"),
        ("other.imu", 0, {}, "must be attached"),
    ],
)
def test_a_sensor_that_cannot_be_simulated_is_refused(session, name, pitch, attributes, message):
    with pytest.raises(RuntimeError, match=message):
        session.spawn(f"sensor.{name}", session.at(pitch=pitch), **attributes)
