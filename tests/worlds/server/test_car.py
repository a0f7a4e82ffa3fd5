"""The unmodified client against `layby serve`: what is known of CARLA's car."""

import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.worlds.mkz import CELLS, STEP, measure, tolerance
from worlds.server.wire import Transform

carla = pytest.importorskip("carla")

LEFT, RIGHT = carla.VehicleWheelLocation.FL_Wheel, carla.VehicleWheelLocation.FR_Wheel


def measured_cells(session):
    for speed_kmh, throttle, expected in CELLS:
        car = session.in_gear(session.mkz())
        drive = lambda pedal, car=car: session.drive(car, STEP, pedal)[0][0]  # noqa: E731
        yield speed_kmh, throttle, expected, measure(drive, speed_kmh, throttle, expected)
        car.destroy()


def test_the_mkz_follows_the_measured_pedal_table(session):
    cells = list(measured_cells(session))
    assert len(cells) == 16
    assert [cell for cell in cells if abs(cell[3] - cell[2]) > tolerance(cell[2])] == []


def test_a_new_car_steers_but_has_no_drive_for_over_two_seconds(session):
    car = session.mkz()
    assert set(session.drive(car, 2.4, 0.6, 0.1)) == {(0, 0)}
    assert car.get_wheel_steer_angle(RIGHT) == pytest.approx(7)
    speed, gear = session.drive(car, 0.4, 0.6)[-1]
    assert speed > 0.5 and gear == 1


def test_after_one_manual_tick_it_drives_at_once_and_shifts_through_neutral(session):
    history = session.drive(session.in_gear(session.mkz()), 5, 0.8)
    assert history[4][0] > 0.1
    spells = [(gear, len(list(ticks))) for gear, ticks in groupby(gear for _, gear in history)]
    assert [gear for gear, _ in spells[:4]] == [1, 0, 2, 0]
    assert spells[1][1] * STEP == pytest.approx(0.5, abs=STEP)


def test_a_manual_gear_is_kept_and_neutral_rolls_free_where_the_engine_would_brake(session):
    car = session.mkz()
    history = session.drive(car, 4, 0.5, manual_gear_shift=True, gear=1)
    assert {gear for _, gear in history} == {1}
    free, _ = session.drive(car, 1, manual_gear_shift=True, gear=0)[-1]
    assert 0 < history[-1][0] - free < 0.2
    assert free - session.drive(car, 1, manual_gear_shift=True, gear=1)[-1][0] > 2
    session.drive(car, 0.1, manual_gear_shift=True, gear=99)
    assert (car.get_control().gear, car.get_control().manual_gear_shift) == (6, True)


def test_a_change_of_reverse_selects_a_gear(session):
    car = session.mkz()
    assert session.drive(car, STEP, reverse=True) == [(0, -1)]
    assert car.get_control().reverse
    assert session.drive(car, STEP, 0.01)[0][1] == 1


def test_below_one_metre_a_second_the_lightest_brake_grabs(session):
    car = session.mkz()
    car.set_target_velocity(carla.Vector3D(1.2, 0, 0))
    speeds = [speed for speed, _ in session.drive(car, 2, brake=0.001)]
    assert max(np.diff(speeds[:20])) < 0 < speeds[19] - 1
    assert sum(0 < speed < 0.99 for speed in speeds) <= 1 and speeds[-1] == 0


def test_steer_sets_the_inner_wheel_at_a_limited_rate(session):
    car, angles = session.mkz(), []
    for steer in (-1, -1, 0):
        session.drive(car, STEP, steer=steer)
        angles.append(car.get_wheel_steer_angle(LEFT))
    assert angles == pytest.approx([-175 * STEP, -175 * 2 * STEP, 0])
    session.drive(car, 0.2, steer=16 / 70)
    outer, inner = (car.get_wheel_steer_angle(wheel) for wheel in (LEFT, RIGHT))
    assert (inner, (inner + outer) / 2) == pytest.approx((16, 14.87), abs=0.1)  # as measured on a real server


def test_it_turns_by_the_mean_of_its_wheels_with_neutral_steering(session):
    car = session.mkz()
    car.set_target_velocity(carla.Vector3D(9, 0, 0))
    session.drive(car, 2, steer=0.1)
    cotangents = [1 / math.tan(math.radians(car.get_wheel_steer_angle(wheel))) for wheel in (LEFT, RIGHT)]
    radius = car.get_velocity().length() / math.radians(car.get_angular_velocity().z)
    assert radius == pytest.approx(2.86 * np.mean(cotangents), rel=0.02)


def test_new_physics_put_a_moving_car_to_rest_in_neutral(session):
    car = session.in_gear(session.mkz())
    assert session.drive(car, 1.5, 0.7)[-1][0] > 3
    car.apply_physics_control(car.get_physics_control())
    assert set(session.drive(car, 2, 0.7)) == {(0, 0)}


def test_the_physics_control_reads_back_and_acts(session):
    usual, changed = session.mkz(), session.mkz(y=-1.75)
    physics = changed.get_physics_control()
    assert (physics.mass, physics.max_rpm, len(physics.forward_gears)) == (1696, 6500, 6)
    assert (physics.final_ratio, physics.wheels[0].radius) == pytest.approx((3.21, 35.5))
    physics.damping_rate_zero_throttle_clutch_engaged, physics.gear_switch_time = 0.0, 0.125
    physics.forward_gears = [carla.GearPhysicsControl(4.5, 0.25, 0.75)]
    changed.apply_physics_control(physics)
    assert changed.get_physics_control() == physics
    losses = []
    for car in (usual, changed):
        session.drive(session.in_gear(car), 1.5, 0.7)
        coasting = session.drive(car, 0.5)
        losses.append(coasting[4][0] - coasting[-1][0])
    assert losses[0] > 0.5 > 0.05 > losses[1]


def test_a_target_velocity_moves_the_body_but_not_the_engine(session):
    free, geared = session.mkz(y=-1.75), session.in_gear(session.mkz())
    for car in (free, geared):
        car.set_target_velocity(carla.Vector3D(8, 0, 0))
    speed, gear = session.drive(geared, 0.25, 0.43)[-1]
    assert speed < 5 and gear == 1
    assert 7.6 < free.get_velocity().x < 7.9 and free.get_control().gear == 0


def test_blueprints_differ_in_size_and_pedals(session):
    cars = session.mkz(), session.car(y=-1.75)
    assert [2 * car.bounding_box.extent.y for car in cars] == pytest.approx([1.84, 2.16])
    lincoln, tesla = (session.drive(session.in_gear(car), 6, 0.4) for car in cars)
    assert tesla[-1][0] > 1.5 * lincoln[-1][0] > 0
    assert {gear for _, gear in tesla} == {1}


def test_every_vehicle_moves_off_and_stops(session):
    cars = [
        session.world.spawn_actor(each, session.at(0, 20 + 5 * n))
        for n, each in enumerate(session.library.filter("vehicle.*"))
    ]
    for control, least, most in ((carla.VehicleControl(0.7), 4, 25), (carla.VehicleControl(brake=1.0), 0, 0)):
        session.client.apply_batch([carla.command.ApplyVehicleControl(car, control) for car in cars])
        session.run(5)
        assert [car.type_id for car in cars if not least <= car.get_velocity().x <= most] == []


ANGLES = st.tuples(st.floats(-90, 90), st.floats(-180, 180), st.floats(-180, 180))


@settings(max_examples=50)
@given(ANGLES, ANGLES)
@example((0, 30, 5), (-90, 0, 0))
@example((-45, 30, 0), (-45, 0, 20))
def test_an_attachment_is_placed_as_by_the_clients_own_matrices(outer, inner):
    def matrix(where):
        return np.array(carla.Transform(carla.Location(*where[:3]), carla.Rotation(*where[3:])).get_matrix())

    parent, child = Transform(1, 2, 3, *outer), Transform(0.5, -1, 2, *inner)
    assert matrix(parent.carrying(child)) == pytest.approx(matrix(parent) @ matrix(child), abs=1e-4)
