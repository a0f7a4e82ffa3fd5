import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controllers.vehicle import Command
from routes.geometry import Pose
from sensors.readings import Weather
from sensors.road_users import no_road_users
from worlds.builtin import dynamics as d
from worlds.builtin.car import Car, Linkage
from worlds.settings import VehicleSettings
from worlds.world import Scene

STEP = 0.05
DRY = Weather().grip


def car_at(speed, **settings):
    return Car(VehicleSettings(**settings), Pose(0.0, 0.0, 0.0), speed)


def drive(car, seconds, throttle=0.0, brake=0.0, steer=0.0, grip=DRY, step=STEP):
    for _ in range(round(seconds / step)):
        car.drive(throttle, brake, steer, grip, step)
    return car.state


def circle(speed, steer_angle, grip=DRY):
    car = car_at(speed)
    for _ in range(200):
        throttle = min(max(2 * (speed - car.state[d.FORWARD]), 0.0), 1.0)
        drive(car, STEP, throttle, steer=steer_angle / math.radians(35), grip=grip)
    return car.state


@pytest.mark.parametrize("mass", [1120, 1600, 2080])
def test_acceleration_is_force_over_mass(mass):
    state = drive(car_at(0.0, mass=mass), 1.5, throttle=1.0)
    assert state[d.FORWARD_ACCELERATION] == pytest.approx(5800 / mass - 0.012 * 9.81, rel=0.01)


def test_power_limits_the_pull_at_speed():
    state = drive(car_at(35.0), 2.0, throttle=1.0)
    speed = state[d.FORWARD]
    assert state[d.FORWARD_ACCELERATION] == pytest.approx((110_000 / speed - 0.4 * speed**2) / 1600 - 0.118, rel=0.02)


@pytest.mark.parametrize("weather", [Weather(), Weather(rain=1.0), Weather(surface="snow")])
def test_braking_distance_follows_the_grip(weather):
    state = drive(car_at(20.0, brake_lag=0), 10.0, brake=1.0, grip=weather.grip)
    assert state[d.X] == pytest.approx(20**2 / (2 * min(8.0, weather.grip * 9.81)), rel=0.07)
    assert state[d.FORWARD] == 0


@pytest.mark.parametrize("speed", [0.3, 2.0])
def test_at_walking_pace_it_turns_as_the_kinematic_model_does(speed):
    state = circle(speed, 0.4)
    assert state[d.FORWARD] / state[d.YAW_RATE] == pytest.approx(2.8 / math.tan(0.4), rel=0.01)


def test_at_speed_it_understeers_by_the_textbook_gradient():
    state = circle(25.0, 0.005)
    gradient = (1 / d.FRONT_STIFFNESS - 1 / d.REAR_STIFFNESS) / 9.81
    speed = state[d.FORWARD]
    assert state[d.YAW_RATE] == pytest.approx(speed * 0.005 / (2.8 + gradient * speed**2), rel=0.02)
    assert state[d.LEFT_ACCELERATION] == pytest.approx(speed * state[d.YAW_RATE], rel=0.01)


def test_on_snow_it_slides_wide():
    assert circle(15.0, 0.08)[d.LEFT_ACCELERATION] > 5
    assert 2 < circle(15.0, 0.08, grip=0.3)[d.LEFT_ACCELERATION] <= 0.3 * 9.81


def test_steering_at_standstill_moves_nothing_and_keeps_to_its_rate():
    car = car_at(0.0)
    assert drive(car, 0.25, steer=1.0)[d.STEER] == pytest.approx(math.radians(60 * 0.25))
    assert not drive(car, 2.0, steer=1.0)[: d.STEER].any()
    assert car.state[d.STEER] == pytest.approx(math.radians(35))


def test_the_step_length_hardly_matters():
    fine, coarse = (drive(car_at(5.0), 5.0, 0.4, steer=0.2, step=step)[:2] for step in (0.002, 0.1))
    assert math.dist(fine, coarse) < 0.2


@given(st.floats(0, 45), st.lists(st.floats(-1, 1), min_size=1, max_size=6), st.floats(0.15, 1), st.floats(20, 80))
def test_however_it_is_steered_it_gains_no_energy_and_the_brake_brings_it_to_rest(speed, steers, grip, lock):
    car = car_at(speed, max_steer_deg=lock)
    for steer in steers:
        state = drive(car, 0.5, steer=steer, grip=grip)
        assert math.hypot(state[d.FORWARD], state[d.LEFTWARD]) <= speed + 1e-6
    assert not drive(car, 45.0, brake=1.0, steer=steers[0], grip=grip)[d.FORWARD : d.STEER].any()


def test_commands_arrive_after_the_dead_time_within_their_limits():
    linkage, rough = Linkage(0.15, STEP), Scene(no_road_users(), {}, Weather(), steer_disturbance=0.05)
    arrived = [linkage.pass_on(Command(2.0, math.nan, -0.5), rough) for _ in range(4)]
    assert arrived == [(0.0, 0.0, 0.05)] * 3 + [(1.0, 0.0, -0.45)]
