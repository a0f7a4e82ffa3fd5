import pytest

from app.recording.result import MEASURES
from tests.scenarios.judge.scripted_car import KERB_LANE, LANE_WIDTH, MIDDLE_LANE, STEP, ScriptedCar, on_the_motorway


def figures(car, *names):
    return [car.judge.measures.figures()[name] for name in names]


def test_an_empty_road_has_no_gaps_to_measure():
    assert ScriptedCar().go(5).judge.measures.figures() == dict.fromkeys(MEASURES) | {
        "imposed_braking": 0,
        "max_deceleration": 0,
        "max_jerk": 0,
        "rss_share": 1,
    }


def test_closing_in_on_a_slower_car():
    car = on_the_motorway(speed=20.0).meet("car", 100 + 4.6, MIDDLE_LANE, 15.0).go(12 + STEP)
    assert figures(car, "min_gap", "min_ttc", "min_headway") == pytest.approx([40, 40 / 5, 40 / 20])


def test_a_car_in_the_next_lane_is_near_but_not_ahead():
    car = on_the_motorway(speed=20.0).meet("car", 20, KERB_LANE, 15.0).go(8)
    assert figures(car, "min_gap", "min_ttc", "min_headway") == [pytest.approx(LANE_WIDTH - 1.85), None, None]


def test_the_share_of_the_time_at_a_safe_distance():
    car = on_the_motorway(speed=20.0).go(6)
    assert figures(car.meet("car", car.x + 20, MIDDLE_LANE, 20.0).go(2), "rss_share") == [0.75]


def test_braking_and_jerk_are_means_over_half_a_second():
    car = ScriptedCar(speed=10.0).go(2).go(2, -3.0).go(2)
    assert figures(car, "max_deceleration", "max_jerk") == pytest.approx([3.0, 3.0 / 0.5])


def test_the_braking_imposed_is_measured_below_the_limit_too():
    car = on_the_motorway().go_to(140).meet("car", 140 - 4.6 - 54.6 - 21, KERB_LANE, 28.0).who_brakes(1.5, 9.0, 14.0)
    car.move_over(-LANE_WIDTH, notice=0.0).go(5)
    assert figures(car, "imposed_braking") == pytest.approx([14**2 / (2 * (54.6 - 5.6))], abs=0.02)


def test_exposure_and_the_speed_at_which_the_last_lane_is_left():
    """From 90 km/h at 2 m/s², it is under 60 after 4.17 s. Its centre leaves the lane 2.66 s into the move."""
    car = on_the_motorway(KERB_LANE, 25.0, ego={"speed_kmh": 90}).fail().go(5, -2.0).move_over(-3.325).stop()
    assert figures(car, "exposure", "lane_exit_kmh") == pytest.approx([5 - 4.17 + 3 + 2.66, 54], abs=2 * STEP)


def test_a_stop_in_the_lane_never_leaves_it():
    assert figures(on_the_motorway(KERB_LANE).fail().stop(), "lane_exit_kmh") == [None]
