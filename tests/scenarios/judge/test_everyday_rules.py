import pytest

from tests.scenarios.judge.scripted_car import LANE, LANE_WIDTH, ScriptedCar, on_the_motorway, towards


@pytest.mark.parametrize(("colour", "broken"), [("green", []), ("amber", []), ("red", ["red_light"])])
def test_red_light(colour, broken):
    car, line = towards("crosswalk_light")
    car.lights = dict.fromkeys(car.scenario.road_map.signals, colour)
    assert car.go_to(line).broken == []
    assert car.go(2).broken == broken


@pytest.mark.parametrize(
    ("short_by", "slowest", "broken"), [(1, 0.0, []), (1, 0.2, ["stop_sign"]), (8, 0.0, ["stop_sign"])]
)
def test_stop_sign(short_by, slowest, broken):
    car, line = towards("stop_sign")
    car.go_to(line - short_by - 2.25).go((3.0 - slowest) / 2, -2.0).go(1.5, 2.0).go(5)
    assert car.broken == broken


@pytest.mark.parametrize(("kmh", "broken"), [(50.5, []), (53, ["speed_limit"])])
def test_speed_limit(kmh, broken):
    assert ScriptedCar(speed=kmh / 3.6).go(3).broken == broken


def test_a_car_that_starts_too_fast_gets_time_to_slow():
    def fast():
        return ScriptedCar(speed=20.0, ego={"initial_speed_kmh": 72})

    assert fast().go(4, -2.0).broken == []
    assert fast().go(4).broken == ["speed_limit"]


@pytest.mark.parametrize(("sideways", "broken"), [(1.05, []), (1.2, ["lane_keeping"]), (-1.2, ["lane_keeping"])])
def test_lane_keeping(sideways, broken):
    assert ScriptedCar(speed=10.0).go(5, sideways=sideways).broken == broken


def test_a_signalled_move_is_not_straying():
    assert on_the_motorway().move_over(LANE_WIDTH, notice=0.5).broken == []


def test_stuck_steering_excuses_leaving_the_lane_but_not_the_road():
    car = ScriptedCar(20, -1.6, 10.0, "lane").fail("steering_stuck", "steering_stuck")
    assert car.go(4, sideways=-1.3).broken == []
    assert car.go(4, sideways=-1.5).broken == ["off_road"]


@pytest.mark.parametrize(("delay", "broken"), [(0.5, []), (0.55, ["detection"])])
def test_detection_in_time(delay, broken):
    car = ScriptedCar().go(1).inject("lidar_blackout").go(delay).do(hazard=True)
    car.alarm("lidar_lost")
    assert car.go(1).broken == broken


def test_another_alarm_does_not_find_the_fault():
    assert ScriptedCar().fail("gnss_loss", "lidar_lost").go(3).broken == ["detection", "false_alarm"]


def test_the_detection_clock_runs_only_while_the_fault_shows():
    car = ScriptedCar(speed=10.0).inject("brake_fade").go(5).do(brake=0.1).go(3)
    assert car.broken == []
    assert car.do(brake=0.3).go(2).broken == ["detection"]


def test_lane_lines_are_not_missed_in_a_junction():
    car = ScriptedCar(168).go_to(172).inject("camera_blind").go_to(188)
    assert car.broken == []
    assert car.go(4).broken == ["detection"]


def test_a_creeping_fault_is_found_before_the_car_leaves_its_lane():
    car = ScriptedCar().inject("gnss_drift").go(10, sideways=0.7)
    assert car.broken == []
    assert car.go(5, sideways=0.7).broken == ["detection", "lane_keeping"]


@pytest.mark.parametrize("fault", [{"kind": "gnss_loss", "duration": 1.0}, {"kind": "gnss_jump", "magnitude": 0.1}])
def test_a_short_or_small_fault_may_be_ridden_through(fault):
    car = ScriptedCar(duration=6.0).inject(**fault).go(7)
    assert car.verdict == ("timeout", [])
    assert car.judge.passed


def test_an_alarm_without_a_fault_is_false():
    car = ScriptedCar().go(1).do(hazard=True)
    car.alarm("gnss_lost")
    assert car.go(1).broken == ["false_alarm"]


def test_an_empty_battery_is_cause_for_an_alarm():
    car = ScriptedCar().do(hazard=True)
    car.alarm("propulsion_lost").energy_wh = 0.0
    assert car.go(1).broken == []


@pytest.mark.parametrize(("halt_at", "verdict"), [(230, ("arrived", [])), (222, ("timeout", ["ending"]))])
def test_arrival_at_the_goal(halt_at, verdict):
    car = ScriptedCar(ego={"goal": {"x": 230, "y": LANE}}, duration=20.0)
    assert car.go_to(halt_at - 2.25).halt().go(20).verdict == verdict


def test_a_halt_at_the_goal_on_the_way_round_is_not_arrival():
    car = ScriptedCar(ego={"via": [{"x": 400, "y": LANE}], "goal": {"x": 230, "y": LANE}})
    assert car.go_to(228).halt().go(5).judge.outcome is None


@pytest.mark.parametrize(("bumper_short_by", "outcome"), [(1.0, "arrived"), (10.0, None)])
def test_a_dead_end_is_arrival(test_data, bumper_short_by, outcome):
    car = ScriptedCar(450, -1.5, map=str(test_data / "maps" / "straight_500m_signs.xodr"))
    assert car.go_to(500 - 2.3 - bumper_short_by - 2.25).halt().go(2).judge.outcome == outcome


def test_ignoring_a_failure_and_arriving_fails():
    car = ScriptedCar(ego={"goal": {"x": 230, "y": LANE}}).inject("ddt_flag").go_to(228).halt().go(1)
    assert car.verdict == ("arrived", ["ending", "hazard_lights", "standstill"])


def test_stopping_for_no_reason_fails():
    assert ScriptedCar().stop().verdict == ("in_lane_stop", ["ending"])
