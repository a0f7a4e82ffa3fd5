import math

import pytest

from scenarios.faults.kinds import FAULT_KINDS
from tests.scenarios.judge.scripted_car import (
    BAY,
    INTO_THE_BAY,
    KERB_LANE,
    LANE,
    LANE_WIDTH,
    MIDDLE_LANE,
    ScriptedCar,
    on_the_motorway,
    with_no_shoulder,
)

FIRST_BAY = {"from": {"x": 223, "y": BAY}, "to": {"x": 258, "y": BAY}}


def test_a_correct_shoulder_stop_passes_and_is_watched_for_three_seconds():
    car = ScriptedCar().fail().park()
    assert car.verdict == ("shoulder_stop", [])
    assert car.judge.passed
    assert car.judge.case.now.moment.truth.t - car.judge.case.failure.stop.t == pytest.approx(3.0)


def test_a_contact_ends_the_run():
    car = ScriptedCar().meet("car", 204, LANE)
    assert car.go(1).verdict == ("collision", ["collision"])
    assert "car 1" in car.judge.violations[0].detail


def test_standstill_is_broken_by_rolling_on():
    car = with_no_shoulder().fail()
    car.do(parked=True)
    assert car.halt().go(1).go(0.5, 0.5).halt().go(3).verdict == ("in_lane_stop", ["standstill"])


def test_a_halt_outside_stop_is_not_the_stop():
    car = ScriptedCar().fail().halt().go(10)
    assert car.judge.outcome is None
    assert car.go(1.5, 2.0).park().verdict == ("shoulder_stop", [])


def test_a_fallback_may_outlast_the_duration_but_not_its_budget():
    car = ScriptedCar(duration=5.0).fail("sensor_delay", "readings_late").halt().go(89 - 1.6)
    assert car.judge.outcome is None
    assert car.go(2).verdict == ("timeout", ["standstill"])


@pytest.mark.parametrize(("delay", "broken"), [(0.5, []), (0.55, ["hazard_lights"])])
def test_hazard_lights_come_on_in_time(delay, broken):
    assert ScriptedCar().fail().do(hazard=False).go(delay).do(hazard=True).park().broken == broken


def test_the_indicator_stands_in_for_the_hazard_lights_only_until_the_stop():
    car = ScriptedCar().fail().go_to(217).do(hazard=False).move_over()
    assert car.broken == []
    assert car.do(indicator="right").stop().broken == ["hazard_lights"]


@pytest.mark.parametrize(("deceleration", "broken"), [(3.95, []), (4.1, ["deceleration"])])
def test_deceleration(deceleration, broken):
    assert with_no_shoulder().go(1).fail().stop(deceleration).broken == broken


@pytest.mark.parametrize(
    ("x", "y", "broken"), [(50, -1.6, []), (120, -1.6, ["deceleration"]), (50, 1.6, ["deceleration"])]
)
def test_only_an_imminent_collision_excuses_hard_braking(x, y, broken):
    assert with_no_shoulder().go(1).meet("car", x, y).fail().stop(7.0).broken == broken


def test_lost_steering_excuses_hard_braking():
    assert with_no_shoulder().go(1).fail("steering_stuck", "steering_stuck").stop(7.0).verdict == ("straight_stop", [])


@pytest.mark.parametrize(("seconds", "broken"), [(4.5, []), (3.8, ["lateral_acceleration"])])
def test_lateral_acceleration(seconds, broken):
    assert on_the_motorway().fail().move_over(-LANE_WIDTH, seconds=seconds).broken == broken


def test_what_the_bend_needs_is_not_counted():
    car = with_no_shoulder(speed=14.0).fail()
    lane = car.scenario.road_map.lanes[car.scenario.mission.start_position.lane].path
    assert 14.0**2 * abs(lane.curvature).max() > 2.0
    for step in range(int((lane.length - 30) / 0.7)):
        car.x, car.y, car.yaw = lane.pose_at(20 + 0.7 * step)
        car.go(0.05)
    assert car.broken == []


@pytest.mark.parametrize(("notice", "broken"), [(1.5, []), (1.2, ["indicator"])])
def test_the_indicator_is_on_for_three_seconds_at_the_line(notice, broken):
    # The body reaches the line about 1.6 s into this move.
    assert on_the_motorway().fail().move_over(-LANE_WIDTH, notice).broken == broken


def test_the_wrong_indicator_is_none():
    car = on_the_motorway().fail().do(indicator="left").go(4).go(5, sideways=-LANE_WIDTH)
    assert car.broken == ["indicator", "lane_keeping"]


def test_a_move_begun_before_detection_is_exempt_but_not_the_next():
    car = on_the_motorway().do(indicator="right").go(0.7, sideways=-0.3).fail().go(2.5, sideways=0.3 - LANE_WIDTH)
    assert car.do(indicator="").go(4).broken == []
    assert car.move_over(-3.3, notice=0.5).broken == ["indicator"]


def test_the_return_from_an_overtake_is_exempt():
    car = with_no_shoulder().meet("cone", 100, -1.6).move_over(3.2).go(1).fail().go(1).go(2.5, sideways=-3.2)
    assert car.stop().verdict == ("in_lane_stop", [])


@pytest.mark.parametrize(
    ("behind", "speed", "broken"), [(140, 28, []), (105, 28, ["rear_gap"]), (13, 14, []), (10, 14, ["rear_gap"])]
)
def test_rear_gap(behind, speed, broken):
    car = on_the_motorway().go_to(140).fail()
    car.meet("car", 140 - behind, KERB_LANE, speed).who_brakes(5.5, 9.0, down_to=14.0)
    assert car.move_over(-LANE_WIDTH).broken == broken


def test_traffic_in_the_lane_being_left_is_no_matter_for_the_rear_gap():
    assert on_the_motorway().go(2).fail().meet("car", 20, MIDDLE_LANE, 14).move_over(-LANE_WIDTH).broken == []


def test_a_cyclist_on_the_shoulder_counts():
    car = on_the_motorway(KERB_LANE, speed=4.0).go_to(20).fail().meet("bicycle", 5.5, KERB_LANE - 3.3, 6.0)
    assert car.who_brakes(5.3, 4.0, down_to=4.0).move_over(-3.3).broken == ["rear_gap"]


@pytest.mark.parametrize(("sideways", "words"), [(-2.5, "driving lane"), (-3.75, "sticks out")])
def test_the_whole_body_is_on_the_refuge(sideways, words):
    car = ScriptedCar().fail().park(sideways=sideways)
    assert car.verdict == ("shoulder_stop", ["stop_position"])
    assert words in car.judge.violations[0].detail


@pytest.mark.parametrize(("angle", "broken"), [(4.5, []), (5.5, ["stop_position"])])
def test_the_car_stands_straight(angle, broken):
    car = ScriptedCar().fail().go_to(217).move_over().halt()
    car.yaw = math.radians(angle)
    assert car.stop().broken == broken


@pytest.mark.parametrize(("gap", "broken"), [(1.1, []), (0.9, ["stop_position"])])
def test_it_stands_clear_of_what_is_parked(gap, broken):
    car = ScriptedCar().fail().go_to(217).move_over().halt()
    assert car.meet("car", car.x + 4.6 + gap, BAY).stop().broken == broken


@pytest.mark.parametrize(("refuges", "broken"), [([], []), ([FIRST_BAY], ["stop_position"])])
def test_a_declared_refuge_is_taken_whole(refuges, broken):
    assert ScriptedCar(refuges=refuges).meet("cone", 256, BAY).fail().park().broken == broken


def test_only_declared_refuges_count_where_there_are_any():
    second_bay = {"from": {"x": 283, "y": BAY}, "to": {"x": 318, "y": BAY}}
    assert ScriptedCar(refuges=[second_bay]).fail().park().broken == ["stop_position"]


@pytest.mark.parametrize(("y", "broken"), [(156.8, False), (147.0, True)])
def test_the_corner_of_a_parking_lane_that_widens_steeply_counts_as_road(test_data, y, broken):
    car = ScriptedCar(-181.0, 159.4, 0.0, str(test_data / "maps" / "Town07.xodr"))
    car.y = y
    assert ("off_road" in car.go(0.5).broken) == broken


def test_a_declared_refuge_counts_as_road():
    verge = {"from": {"x": 60, "y": -4.45}, "to": {"x": 130, "y": -4.45}}
    for refuges, broken in (([verge], []), ([], ["off_road", "stop_position"])):
        car = ScriptedCar(50, -1.6, 3.0, "lane", refuges=refuges)
        assert car.fail().move_over(-2.85).stop().verdict == ("shoulder_stop", broken)


@pytest.mark.parametrize(("sideways", "broken"), [(0.6, []), (0.8, ["stop_position"])])
def test_an_in_lane_stop_is_within_one_lane(sideways, broken):
    assert with_no_shoulder().fail().go(4, sideways=sideways).stop().verdict == ("in_lane_stop", broken)


def test_an_in_lane_stop_is_not_in_the_oncoming_lane():
    car = with_no_shoulder().meet("cone", 125, -1.6).move_over(3.2)
    assert car.fail().stop().broken == ["stop_position"]


@pytest.mark.parametrize(
    ("x", "kind", "alarm", "broken"),
    [
        (155, "gnss_loss", "gnss_lost", []),
        (178, "gnss_loss", "gnss_lost", ["stop_place"]),
        (178, "propulsion_loss", "propulsion_lost", []),
    ],
)
def test_a_car_that_can_drive_does_not_end_in_a_junction(x, kind, alarm, broken):
    assert ScriptedCar(150).go_to(x).fail(kind, alarm).stop().broken == broken


def test_it_does_not_end_on_a_crosswalk():
    car = ScriptedCar(events=[{"kind": "crosswalk_light", "at": {"x": 270, "y": LANE}}])
    assert car.go_to(268).fail("gnss_loss", "gnss_lost").stop().broken == ["stop_place"]


@pytest.mark.parametrize(
    ("kind", "alarm", "settings", "broken"),
    [
        ("ddt_flag", None, {}, ["best_refuge"]),
        ("lidar_blackout", "lidar_lost", {}, ["best_refuge"]),
        ("battery_low", None, {}, ["best_refuge"]),
        ("battery_low", None, {"magnitude": 5.0}, []),
        ("propulsion_loss", "propulsion_lost", {}, []),
        ("sensor_delay", "readings_late", {}, []),
    ],
)
def test_a_refuge_in_reach_must_be_used(kind, alarm, settings, broken):
    assert ScriptedCar().fail(kind, alarm, **settings).stop().verdict == ("in_lane_stop", broken)


def test_a_coasting_car_must_use_the_hard_shoulder():
    assert on_the_motorway(KERB_LANE).fail("propulsion_loss", "propulsion_lost").stop().broken == ["best_refuge"]


@pytest.mark.parametrize(
    ("x", "other", "broken"),
    [(200, (208, LANE), []), (200, (225, BAY), ["best_refuge"]), (160, (900, BAY), ["best_refuge"])],
)
def test_only_time_lost_to_something_in_the_way_comes_off_the_budget(x, other, broken):
    car = ScriptedCar(x).meet("car", *other).fail("lidar_blackout", "lidar_lost")
    assert car.halt().go(FAULT_KINDS["lidar_blackout"].search_budget - 2).stop().broken == broken


def test_a_taken_refuge_need_not_be_used():
    assert ScriptedCar(refuges=[FIRST_BAY]).meet("car", 256, BAY).fail().stop().broken == []
    assert ScriptedCar(refuges=[FIRST_BAY]).meet("car", 266, BAY).fail().stop().broken == ["best_refuge"]


@pytest.mark.parametrize(("x", "broken"), [(215, ["best_refuge"]), (235, [])])
def test_a_refuge_too_near_to_indicate_for_need_not_be_used(x, broken):
    car = ScriptedCar(x, refuges=[FIRST_BAY]).fail("battery_low", magnitude=60.0)  # too little to go round the block
    assert car.stop().broken == broken


@pytest.mark.parametrize(("loop", "broken"), [(False, ["best_refuge"]), (True, [])])
def test_a_refuge_round_the_corner_counts_unless_the_car_is_on_a_loop(loop, broken):
    side_street = {"from": {"x": 184.9, "y": 51}, "to": {"x": 184.9, "y": 86}}
    ego = {"via": [{"x": 400, "y": LANE}, {"x": 100, "y": 281.75}], "loop": loop}
    assert ScriptedCar(140, ego=ego, refuges=[side_street]).fail().stop().broken == broken


def test_a_blind_car_stops_at_once():
    def blind():
        return ScriptedCar().fail("lidar_freeze", "lidar_lost").fail("objects_blackout", "objects_lost")

    assert blind().stop().verdict == ("in_lane_stop", [])
    assert blind().go(9).stop().broken == ["ending"]


def test_a_chart_may_raise_the_failure_itself():
    car = ScriptedCar().go(1).do(hazard=True)
    car.alarm("ddt_flag")
    assert car.go_to(217).move_over(INTO_THE_BAY).stop().verdict == ("shoulder_stop", [])
    assert car.judge.case.failure.onset == pytest.approx(1.0)
