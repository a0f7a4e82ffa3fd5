"""The judge of a car that starts in a bay, or is to end in one."""

import pytest

from tests.scenarios.judge.scripted_car import BAY, INTO_THE_BAY, ScriptedCar


def bound_for(x):
    return ScriptedCar(ego={"goal": {"x": x, "y": BAY}})


def in_the_bay():
    return ScriptedCar(230, BAY, ego={"goal": {"x": 300, "y": -1.75}})


def test_parked_at_the_goal_it_has_arrived():
    assert bound_for(243).go_to(217).move_over().halt().verdict == ("arrived", [])


@pytest.mark.parametrize("sideways", [0.0, INTO_THE_BAY + 1.0])
def test_it_has_not_while_any_of_it_is_in_the_lane(sideways):
    assert bound_for(243).go_to(217).move_over(sideways).halt().go(1).judge.outcome is None


def test_parked_badly_it_fails():
    assert bound_for(243).go_to(217).move_over(INTO_THE_BAY - 0.6).halt().verdict == ("arrived", ["stop_position"])


def test_another_place_in_the_bay_counts_only_if_the_goal_is_taken():
    assert bound_for(252).go_to(217).move_over().halt().go(1).judge.outcome is None
    assert bound_for(252).meet("car", 252, BAY).go_to(217).move_over().halt().verdict == ("arrived", [])


def test_it_must_indicate_to_pull_out():
    assert in_the_bay().move_over(-INTO_THE_BAY).broken == []
    assert in_the_bay().go(5, sideways=-INTO_THE_BAY).broken == ["lane_keeping"]


@pytest.mark.parametrize(("x", "broken"), [(120, []), (170, ["imposed_braking"])])
def test_it_must_leave_room_for_whoever_comes(x, broken):
    car = in_the_bay().meet("car", x, -1.75, 14.0).who_brakes(4.2, 9.0, 2.0)
    assert car.move_over(-INTO_THE_BAY).go(11).broken == broken
