"""A picture has no kerbs and no opposing lanes: it has an edge, and one-way colours."""

import pytest

from tests.routes.picture_maps.painting import LEFT, UP, WHITE, Painting, point
from tests.scenarios.judge.scripted_car import ScriptedCar


@pytest.fixture
def car(tmp_path):
    """It starts eastwards at y = 20. To its left the ground runs the other way, and to its right across."""
    painting = Painting(120, 40, WHITE).box(0, 24, 120, 40, LEFT).box(60, 0, 70, 12, UP)
    ego = {"start": point(10, 20, 0), "goal": point(110, 20)}
    return ScriptedCar(10, 20, map=str(painting.save(tmp_path / "yard.png")), ego=ego)


def test_it_may_drive_anywhere_on_white_and_across_a_colour(car):
    assert car.move_over(-12, seconds=10).go_to(80).broken == []


def test_it_may_not_leave_the_picture(car):
    assert car.move_over(-20.2, seconds=12).broken == ["off_road"]


def test_it_may_not_drive_against_a_colour(car):
    assert car.move_over(3.8).go(3).broken == []
    assert car.move_over(0.5).broken == ["wrong_way"]
    assert "against a one-way colour with nothing to pass" in car.judge.violations[0].detail


def test_it_may_do_so_to_pass_something_but_must_come_back(car):
    assert car.meet("car", 40, 20).move_over(4.5).go_to(47).broken == []
    assert car.go(8).broken == ["wrong_way"]
