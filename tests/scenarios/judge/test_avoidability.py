"""At 20 m/s the careful driver needs 53 m to stop on a dry road, and 124 m with a grip of 0.2."""

import math

import pytest

from tests.scenarios.judge.scripted_car import (
    KERB_LANE,
    LANE,
    LANE_WIDTH,
    MIDDLE_LANE,
    ScriptedCar,
    on_the_motorway,
    with_no_shoulder,
)


def contact(car):
    assert car.judge.outcome == "collision"
    (only,) = car.judge.case.contacts.values()
    return only


@pytest.mark.parametrize(
    ("gap", "grip", "avoidable"), [(55, 1, True), (51, 1, False), (128, 0.2, True), (118, 0.2, False)]
)
def test_something_that_falls_onto_the_road(gap, grip, avoidable):
    car = on_the_motorway(speed=20.0)
    car.grip = grip
    found = contact(car.go(2).meet("cone", car.x + 2.3 + 0.2 + gap, MIDDLE_LANE).go(10))
    assert (found.avoidable, found.who, found.speed_difference) == (avoidable, "cone 1", 20.0)


@pytest.mark.parametrize(("hidden", "avoidable"), [(False, True), (True, False)])
def test_a_pedestrian_who_runs_out_counts_from_when_they_could_be_seen(hidden, avoidable):
    car = ScriptedCar(speed=13.0).meet("pedestrian", 262, LANE - 13.8, 3.0, math.pi / 2)
    for x in (257, 249, 241, 233) if hidden else ():
        car.meet("truck", x, LANE - 2.6)
    assert contact(car.go(6)).avoidable == avoidable


@pytest.mark.parametrize(("gap", "avoidable"), [(60, True), (21, False)])
def test_a_slow_car_that_cuts_in(gap, avoidable):
    car = on_the_motorway(speed=20.0).go(1)
    car.meet("car", car.x + 4.6 + gap, KERB_LANE, 10.0, 0.15).go(2.45)
    car.others[0, 5] = 0.0  # it straightens up in the car's lane
    assert contact(car.go(10)).avoidable == avoidable


def hit_from_behind(car, y):
    return contact(car.meet("car", car.x - 15, y, car.speed + 10).go(3))


def test_a_car_that_drove_as_it_should_could_not_help_being_hit_from_behind():
    car = on_the_motorway(speed=20.0, ego={"speed_kmh": 72}).go(5)
    found = hit_from_behind(car, MIDDLE_LANE)
    assert (found.avoidable, found.speed_difference, car.broken) == (False, 10.0, ["collision"])


@pytest.mark.parametrize(("after", "avoidable"), [(5.0, True), (10.0, False)])
def test_being_hit_from_behind_within_ten_seconds_of_entering_the_lane(after, avoidable):
    car = on_the_motorway(ego={"speed_kmh": 50}).move_over(-LANE_WIDTH).go(after)
    assert hit_from_behind(car, KERB_LANE).avoidable == avoidable


@pytest.mark.parametrize(("braking", "avoidable"), [(3.5, False), (4.5, True)])
def test_being_hit_from_behind_after_braking_without_need(braking, avoidable):
    car = on_the_motorway(speed=20.0, ego={"speed_kmh": 72}).go(2).go(1, -braking).go(1, braking)
    assert hit_from_behind(car, MIDDLE_LANE).avoidable == avoidable


def test_being_hit_from_behind_while_slower_than_it_had_to_be():
    found = hit_from_behind(on_the_motorway(speed=8.0, ego={"speed_kmh": 110}).go(5), MIDDLE_LANE)
    assert (found.avoidable, "slower than it had to be" in found.reason) == (True, True)


def test_a_car_that_waits_behind_an_obstacle_is_not_needlessly_slow():
    car = with_no_shoulder().meet("barrier", 55, -1.6).halt().go(12)
    assert not hit_from_behind(car, -1.6).avoidable


def test_a_move_into_someones_way_is_avoidable():
    car = on_the_motorway().go(5).meet("car", 70 - 40, KERB_LANE, 28.0).move_over(-LANE_WIDTH, notice=0.0)
    assert contact(car).avoidable


@pytest.mark.parametrize(("gap", "excuse", "verdict"), [(30, False, "fail"), (30, True, "pass"), (70, True, "fail")])
def test_only_the_unavoidable_can_be_excused(gap, excuse, verdict):
    car = on_the_motorway(speed=20.0, judge={"excuse_unavoidable": excuse}).go(2)
    assert car.meet("cone", car.x + gap, MIDDLE_LANE).go(10).judge.verdict == verdict
