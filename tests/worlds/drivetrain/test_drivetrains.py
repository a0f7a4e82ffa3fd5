import math
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from routes.geometry import KMH, Pose
from tests.worlds.mkz import CELLS, STEP, measure, tolerance
from worlds.builtin.car import Car
from worlds.drivetrain.design import MKZ
from worlds.drivetrain.geared import Geared
from worlds.drivetrain.settings import DrivetrainSettings
from worlds.settings import VehicleSettings

GRIP = 0.9


def car_at(speed_kmh, kind="carla", **drivetrain):
    vehicle = VehicleSettings(mass=1696, drivetrain={"kind": kind, **drivetrain})
    return Car(vehicle, Pose(0.0, 0.0, 0.0), speed_kmh * KMH)


def drive(car, seconds, throttle=0.0, brake=0.0, **more):
    """The speed and gear after each step."""
    history = []
    for _ in range(round(seconds / STEP)):
        car.drive(throttle, brake, 0.0, GRIP, STEP, **more)
        history.append((car.speed, car.gear))
    return history


def acceleration(car, throttle=0.0, brake=0.0):
    (before, _), (after, _) = drive(car, 0.4, throttle, brake)[-2:]
    return (after - before) / STEP


def spells(history):
    """Each gear in turn, and for how long."""
    return [(gear, len(list(steps)) * STEP) for gear, steps in groupby(gear for _, gear in history)]


@pytest.mark.parametrize(("speed_kmh", "throttle", "expected"), CELLS)
def test_the_mkz_follows_the_measured_table(speed_kmh, throttle, expected):
    car = car_at(0)
    measured = measure(lambda pedal: drive(car, STEP, pedal)[0][0], speed_kmh, throttle, expected)
    assert measured == pytest.approx(expected, abs=tolerance(expected))


@pytest.mark.parametrize(("speed_kmh", "throttle"), [(10, 0.38), (20, 0.43), (30, 0.46), (50, 0.48)])
def test_the_measured_throttle_holds_the_speed(speed_kmh, throttle):
    assert acceleration(car_at(speed_kmh), throttle) == pytest.approx(0, abs=0.3)


def test_a_new_engine_gives_no_drive_for_two_and_a_half_seconds():
    engine = Geared(MKZ, 1696)
    pushes = [engine.forces(0.5, 0.0, 0.0, 0.01)[0] for _ in range(300)]
    assert not any(pushes[:248])
    assert all(push > 0 for push in pushes[252:])


def test_without_throttle_it_neither_leaves_neutral_nor_creeps():
    engine = Geared(MKZ, 1696)
    assert not any(engine.forces(0.0, 0.0, 0.0, 0.01)[0] for _ in range(500))
    assert engine.gear == 0
    assert drive(car_at(0), 3)[-1] == (0, 1)


@pytest.mark.parametrize("shift_time", [0.2, 0.5])
def test_each_shift_passes_through_neutral_and_none_follows_within_two_seconds(shift_time):
    history = drive(car_at(0, shift_time=shift_time), 8, 1.0)
    gears, times = zip(*spells(history)[:7], strict=True)
    assert gears == (1, 0, 2, 0, 3, 0, 4)
    assert times[1::2] == pytest.approx([shift_time] * 3, abs=STEP)
    assert min(times[2::2]) >= 2 - shift_time - STEP
    coasting = [speed for speed, _ in history[round(times[0] / STEP) :][:3]]
    assert coasting == sorted(coasting, reverse=True)


def test_a_rolling_start_is_in_a_fit_gear_and_coasting_shifts_down():
    assert [car_at(speed_kmh).gear for speed_kmh in (0, 10, 20, 50, 130)] == [1, 1, 2, 3, 6]
    history = drive(car_at(80), 20)
    assert [gear for gear, _ in spells(history) if gear] == [4, 3, 2, 1]
    assert history[-1][0] == 0


@pytest.mark.parametrize("kind", ["direct", "carla", "table"])
def test_it_reverses_as_it_drives_forwards_and_comes_back(kind):
    car = car_at(0, kind)
    assert drive(car, 1.5, 0.4, reverse=True)[-1] == pytest.approx((-drive(car_at(0, kind), 1.5, 0.4)[-1][0], -1))
    assert car.speed < -1
    drive(car, 2, brake=1.0)
    drive(car, 1)
    assert drive(car, 1.5, 0.4)[-1] == pytest.approx((drive(car_at(0, kind), 1.5, 0.4)[-1][0], 1), abs=0.05)


@pytest.mark.parametrize(("kind", "gear"), [("carla", 3), ("table", 1)])
def test_in_neutral_it_rolls_free_and_still_brakes_and_then_finds_a_fit_gear(kind, gear):
    car = car_at(70, kind)
    history = drive(car, 4, 1.0, neutral=True)
    assert spells(history) == [(0, 4)]
    assert (history[-1][0] - 70 * KMH) / 4 == pytest.approx(-0.2, abs=0.02)
    assert drive(car, 1, brake=0.4, neutral=True)[-1][0] < history[-1][0] - 1.5
    assert drive(car, STEP, 0.5)[-1][1] == gear


@pytest.mark.parametrize("kind", ["carla", "table"])
def test_below_the_grab_speed_the_lightest_brake_locks_the_wheels(kind):
    assert acceleration(car_at(17, kind, grab_speed_kmh=18), brake=0.001) == pytest.approx(-GRIP * 9.81, rel=0.05)
    assert acceleration(car_at(17, kind), brake=0.001) > -4


def test_the_brake_adds_its_torque_to_the_engine_s_braking():
    coasting, half, full = (acceleration(car_at(140), brake=brake) for brake in (0.0, 0.5, 1.0))
    assert coasting - full == pytest.approx(4000 / 0.355 / 1696, rel=0.1)
    assert half == pytest.approx((coasting + full) / 2, rel=0.01)


@pytest.mark.parametrize(
    ("factor", "pedals", "sign"),
    [("torque", (0.5,), 1), ("damping", (), -1), ("inertia", (0.6,), -1), ("ratios", (), -1), ("brakes", (0, 0.2), -1)],
)
def test_each_factor_acts(factor, pedals, sign):
    half, double = (acceleration(car_at(8, grab_speed_kmh=0, **{factor: value}), *pedals) for value in (0.7, 1.4))
    assert sign * (double - half) > 0.2


@pytest.mark.parametrize(
    ("throttle", "brake", "expected"),
    [(0, 0, -0.49), (0.2, 0, -0.10), (0.3, 0, 0.78), (0.4, 0, 1.95), (0.5, 0, 2.68), (0, 0.2, -0.82), (0, 0.3, -1.57)],
)
def test_the_default_table_is_autoware_s(throttle, brake, expected):
    car = car_at(20 - expected * 0.35 / KMH, "table")
    assert acceleration(car, throttle, brake) == pytest.approx(expected, abs=0.02)


def test_a_table_of_one_s_own_is_followed_and_its_trend_continued():
    table = {"pedals": [-0.5, 0, 0.5], "speeds_kmh": [0, 100], "accelerations": [[-3, -3], [-1, -1], [1, 1]]}
    pedals = [(0.25, 0), (1, 0), (0, 1)]
    assert [acceleration(car_at(50, "table", **table), *each) for each in pedals] == pytest.approx([0, 3, -5], abs=1e-6)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"pedals": [1, 0]}, "pedals must"),
        ({"speeds_kmh": []}, "speeds_kmh must"),
        ({"accelerations": [[1]]}, "2 rows"),
    ],
)
def test_a_broken_table_is_refused(change, complaint):
    with pytest.raises(ValidationError, match=complaint):
        DrivetrainSettings(**{"pedals": [0, 1], "speeds_kmh": [0, 9], "accelerations": [[0, 0], [1, 1]], **change})


@settings(max_examples=25)
@given(st.lists(st.floats(0.1, 10), min_size=4, max_size=4), st.lists(st.floats(-1, 1), max_size=5), st.floats(0, 150))
def test_any_engine_stays_finite_and_is_braked_to_rest(factors, pedals, speed_kmh):
    car = car_at(speed_kmh, **dict(zip(("torque", "damping", "inertia", "ratios"), factors, strict=True)))
    for pedal in pedals:
        assert math.isfinite(drive(car, 1, max(pedal, 0), max(-pedal, 0))[-1][0])
    assert drive(car, 40, brake=1.0)[-1][0] == 0


@pytest.mark.parametrize("brake", [0.0, 0.3, 1.0])
def test_engine_and_brakes_together_get_no_more_than_the_grip(brake):
    car, snow = car_at(25), 0.1
    for _ in range(round(1.0 / STEP)):
        car.drive(0.0, brake, 0.0, snow, STEP)
    assert 25 * KMH - car.speed == pytest.approx(snow * 9.81, rel=0.2)
