"""What excuses, and what does not, under `wrong_way`, `headway`, `imposed_braking`, `progress` and the lamps."""

import math

import pytest

from tests.scenarios.judge.scripted_car import (
    KERB_LANE,
    LANE,
    LANE_WIDTH,
    MIDDLE_LANE,
    ScriptedCar,
    on_the_motorway,
    towards,
    with_no_shoulder,
)

WEST = math.pi


def test_an_indicator_does_not_excuse_the_oncoming_lane():
    assert ScriptedCar(speed=10.0).move_over(3.5).broken == ["wrong_way"]


def test_a_row_of_obstacles_is_passed_in_one_go():
    car = ScriptedCar(195, speed=5.0)
    for x in (245, 270, 295, 320):
        car.meet("cone", x, LANE)
    assert car.move_over(3.5).go_to(325).move_over(-3.5, notice=0.0).broken == []


@pytest.mark.parametrize(("leader_speed", "broken"), [(23.0, []), (21.5, ["headway"])])
def test_a_gap_taken_by_a_cut_in_is_regained_within_ten_seconds(leader_speed, broken):
    car = on_the_motorway(speed=20.0).go(2)
    assert car.meet("car", car.x + 4.6 + 7, MIDDLE_LANE, leader_speed).go(13).broken == broken


def test_a_gap_that_the_car_gave_away_by_changing_lane_has_no_grace():
    car = on_the_motorway().meet("car", 4.6 + 10, KERB_LANE, 14.0)
    assert car.move_over(-LANE_WIDTH).broken == ["headway"]


def test_the_gap_asked_for_shrinks_with_the_speed():
    car = ScriptedCar(speed=20 / 3.6).meet("car", 200 + 4.6 + 7, LANE, 20 / 3.6).go(12)
    assert car.judge.margins["headway"][:2] == pytest.approx((7 / (20 / 3.6) - 1.08, 0.9 * 1.2))


@pytest.mark.parametrize(("oncoming_at", "broken"), [(400, []), (288, ["imposed_braking"])])
def test_pulling_out_before_oncoming_traffic(oncoming_at, broken):
    car = ScriptedCar(195, speed=5.0).meet("cone", 225, LANE).meet("car", oncoming_at, -LANE, 13.0, WEST)
    car.who_brakes(2.5, 9.0).move_over(3.5, notice=1.0, seconds=3.0).go_to(229).move_over(-3.5, 0.0, 3.0)
    assert car.go(1).broken == broken


@pytest.mark.parametrize(("speed", "needed"), [(50 / 3.6, 2.58), (60 / 3.6, 3.82), (80 / 3.6, 3.82)])
def test_whoever_speeds_is_judged_at_a_fifth_over_the_limit(speed, needed):
    """The car creeps over the centre line, 43 m before the other's bumper. That needs v² / (2 × (43 m - 0.4 v))."""
    car = ScriptedCar(240, speed=0.0).meet("cone", 250, LANE).go(1).do(indicator="left")
    car.y = -0.5
    car.meet("car", 240 + 4.6 + 43, 0.9, speed, WEST).who_brakes(0.1, 9.0).go(8)
    assert 3.7 - car.margin("imposed_braking") == pytest.approx(needed, abs=0.01)


def test_the_verdict_does_not_hang_on_what_the_other_driver_did():
    def margin(deceleration):
        car = on_the_motorway().go_to(140).meet("car", 60, KERB_LANE, 28.0).who_brakes(1.5, deceleration, 14.0)
        return car.move_over(-LANE_WIDTH, notice=0.0).go(5).margin("imposed_braking")

    assert margin(9.0) == margin(3.0) < 3.7


@pytest.mark.parametrize(("gap", "broken"), [(30.0, []), (24.0, ["imposed_braking"])])
def test_a_driver_who_brakes_before_the_car_is_over_the_line_excuses_nothing(gap, broken):
    """Closing at 14 m/s, it needs 14² / (2 × gap) from where it began to brake."""
    car = on_the_motorway().go_to(140).meet("car", 140 - 4.6 - gap, KERB_LANE, 28.0).who_brakes(0.0, 9.0, 14.0)
    assert car.move_over(-LANE_WIDTH, notice=0.0).go(5).broken == broken
    assert car.margin("imposed_braking") == pytest.approx(3.7 - 14**2 / (2 * gap), abs=0.02)


def test_someone_behind_in_the_cars_own_lane_is_imposed_nothing():
    car = on_the_motorway().go(5).meet("car", 30, MIDDLE_LANE, 28.0).who_brakes(0.0, 9.0, 14.0).go(10)
    assert car.margin("imposed_braking") == 3.7


def test_waiting_at_a_red_light_is_no_lack_of_progress_but_waiting_at_a_green_one_is():
    car, line = towards("crosswalk_light")
    car.lights = dict.fromkeys(car.scenario.road_map.signals, "red")
    assert car.go_to(line - 4).halt().go(40).broken == []
    car.lights = dict.fromkeys(car.lights, "green")
    assert car.go(21).broken == ["progress"]


@pytest.mark.parametrize(("x", "broken"), [(215, []), (290, ["progress"])])
def test_only_something_near_in_the_way_excuses_standing(x, broken):
    assert ScriptedCar().meet("barrier", x, LANE).halt().go(25).broken == broken


@pytest.mark.parametrize(("seconds", "broken"), [(14.8, []), (15.3, ["hazard_lights"])])
def test_a_car_that_stands_in_the_lane_indicates_only_shortly_before_it_moves_off(seconds, broken):
    car = with_no_shoulder().meet("barrier", 60, -1.6).fail().halt().do(hazard=False, indicator="left").go(seconds)
    assert car.go(1, 1.0).broken == broken


def test_an_unrelated_fault_excuses_no_alarm():
    assert ScriptedCar().fail("gnss_loss", "gnss_lost").go(1).alarm("brakes_weak").go(1).broken == ["false_alarm"]


@pytest.mark.parametrize(
    ("kind", "alarm", "judged"), [("lidar_blackout", "lidar_lost", True), ("gnss_loss", "gnss_lost", False)]
)
def test_a_stop_in_the_fast_lane_fails_unless_the_car_is_unsure_of_its_place(kind, alarm, judged):
    car = on_the_motorway(MIDDLE_LANE + LANE_WIDTH).fail(kind, alarm).stop()
    assert ("stop_lane" in car.broken) == judged


def test_a_refuge_that_the_car_could_not_know_to_be_the_free_one_does_not_count():
    """It made for the nearest, which proved taken, and by then the one round the corner was out of reach."""
    ahead = {"from": {"x": 283, "y": -4.9}, "to": {"x": 318, "y": -4.9}}
    round_the_corner = {"from": {"x": 184.9, "y": 151}, "to": {"x": 184.9, "y": 186}}

    def search(*refuges):
        car = ScriptedCar(150, speed=10 / 3.6, refuges=refuges).meet("car", 300, -4.9)
        return car.fail("brake_fade", "brakes_weak").go_to(275).stop().broken

    assert search(ahead, round_the_corner) == []
    assert search(round_the_corner) == ["best_refuge"]
