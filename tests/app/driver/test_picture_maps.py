"""Whole drives on pictures."""

import numpy as np
import pytest

from app import api
from app.campaigns.folder import open_folder
from app.campaigns.inputs import Inputs
from app.campaigns.one_run import carry_out
from app.campaigns.plan import load_plan
from tests.app.driver.drives import failure
from tests.routes.picture_maps.painting import BLACK, UP, WHITE, Painting, drive, point, random_yard, ring


def street(width=9):
    return Painting(130, 30).box(0, 10, 130, 10 + width)


def passes(scenario, painting, outcome):
    result, centres, yaws = drive(scenario)
    assert (result.outcome, result.violations, result.verdict) == (outcome, [], "pass")
    assert not painting.touches_black(centres, yaws, result.ego.length, result.ego.width)
    assert painting.metres_against_the_colours(centres) < 0.5
    return centres


@pytest.mark.parametrize("name", ["ring.png", "ring.jpg"])
def test_it_goes_round_a_one_way_ring_to_a_goal_just_behind_it(tmp_path, name):
    centres = passes(ring().load(tmp_path, (38, 6.5), (30, 6.5), name), ring(), "arrived")
    assert np.ptp(np.unwrap(np.angle(centres - (35 + 25j)))) > np.radians(325)
    assert abs(centres[-1] - (30 + 6.5j)) < 1.0


@pytest.mark.parametrize("seed", range(2))
def test_it_arrives_across_a_random_yard(tmp_path, seed):
    painting, start, goal = random_yard(seed)
    assert abs(passes(painting.load(tmp_path, start, goal), painting, "arrived")[-1] - complex(*goal)) < 1.5


def test_a_route_may_come_back_the_way_that_it_went(tmp_path):
    painting = Painting(80, 30).box(0, 12, 50, 18).box(50, 2, 78, 28)
    centres = passes(painting.load(tmp_path, (30, 15, 0), (10, 15)), painting, "arrived")
    assert centres.real.max() > 55


def test_it_may_cross_a_colour_at_a_right_angle(tmp_path):
    painting = street(12).box(30, 10, 80, 22, UP)
    passes(painting.load(tmp_path, (10, 15, 0), (95, 15), ego__speed_kmh=30), painting, "arrived")


def test_it_drives_round_a_parked_car(tmp_path):
    painting = street(12)
    scenario = painting.load(tmp_path, (10, 15, 0), (100, 15), actors=[{"kind": "car", "at": point(50, 15, 0)}])
    passes(scenario, painting, "arrived")


@pytest.mark.parametrize("kind", ["lidar_blackout", "gnss_loss"])
def test_a_fallback_stops_by_the_wall_and_leaves_the_way_through_free(tmp_path, kind):
    scenario = street().load(tmp_path, (10, 15, 0), (120, 15), faults=failure(4, kind))
    assert 10 + 1.85 / 2 < passes(scenario, street(), "shoulder_stop")[-1].imag < 12


def test_it_does_not_stop_across_the_mouth_of_a_side_road(tmp_path):
    painting = street().box(22, 0, 34, 10).box(44, 0, 56, 10).box(22, 19, 34, 30).box(44, 19, 56, 30)
    scenario = painting.load(tmp_path, (10, 15, 0), (120, 15), faults=failure(2))
    assert passes(scenario, painting, "shoulder_stop")[-1].real > 56 + 2.3


def test_in_an_alley_it_stops_in_the_way(tmp_path):
    painting = street(4)
    passes(painting.load(tmp_path, (10, 12, 0), (120, 12), faults=failure(4)), painting, "in_lane_stop")


def test_it_leaves_its_route_for_a_declared_refuge(tmp_path):
    painting, bay = Painting(130, 60, WHITE).box(0, 58, 130, 60, BLACK), {"from": point(70, 10), "to": point(100, 10)}
    scenario = painting.load(tmp_path, (10, 45, 0), (120, 45), faults=failure(3), refuges=[bay])
    end = passes(scenario, painting, "shoulder_stop")[-1]
    assert 72 < end.real < 98 and end.imag == pytest.approx(10, abs=0.4)


def test_the_minimal_chart_stops_at_the_side_too(tmp_path):
    scenario = street().load(tmp_path, (10, 15, 0), (120, 15), faults=failure(4), chart="minimal")
    passes(scenario, street(), "shoulder_stop")


def test_the_bundled_campus_passes():
    result = api.run("campus")
    assert (result.outcome, result.verdict) == ("arrived", "pass")


def test_a_run_folder_keeps_the_picture_and_its_scale(tmp_path):
    scenario = street().load(tmp_path, (5, 7.5), (25, 7.5), "our yard.jpg", picture__metres_per_pixel=0.1)
    assert api.run(scenario, out=tmp_path / "first").passed
    (tmp_path / "our yard.jpg").unlink()
    api.run(tmp_path / "first" / "scenario.toml", out=tmp_path / "again")
    assert (tmp_path / "again" / "trace.csv").read_bytes() == (tmp_path / "first" / "trace.csv").read_bytes()


@pytest.mark.parametrize("starts", [0, 1])
def test_a_campaign_runs_on_a_picture(tmp_path, starts):
    ring().save(tmp_path / "ring.png")
    ego = "ego = { start = { x = 38, y = 6.5 }, goal = { x = 30, y = 6.5 } }"
    (tmp_path / "ring.toml").write_text(f'map = "ring.png"\n{ego}\nfaults = [{{ kind = "ddt_flag", at = 3 }}]')
    (tmp_path / "sweep.toml").write_text(f'scenarios = ["ring.toml"]\nstarts = {starts}')
    inputs = Inputs(load_plan(str(tmp_path / "sweep.toml")))
    with open_folder(tmp_path / "out", inputs, force=False) as folder:
        job = inputs.job(1)
        (tmp_path / "ring.png").unlink()
        record = carry_out(job, folder.inputs, lambda: None)
    assert (record.error, record.passed) == ("", True)
