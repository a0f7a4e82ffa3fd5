"""A puppet commits each infraction under the real director, judge and scorer."""

import pytest

from controllers.vehicle import Command
from routes.geometry import Pose, box_separation
from scenarios.director.director import Director
from scenarios.judge.judge import Judge
from scenarios.judge.moment import Moment
from scenarios.scoring.criteria import Collisions
from scenarios.scoring.penalties import Infraction, Rules, Version
from scenarios.scoring.scorer import Scorer
from sensors.road_users import ID
from tests.scenarios.director.rig import Rig, box, make_scenario
from worlds.world import Truth

EGO = {"start": {"x": 200, "y": -1.75}, "goal": {"x": 600, "y": -1.75}}
DRIVEN = 396.5  # m at which the 400 m are complete, at 0.5 m a step


def at(x, y=-1.75):
    return {"x": x, "y": y}


def drive(script=lambda rig: (10.0, 0.0), time_limit=1000.0, ego=EGO, **settings):
    """`script` gives the puppet's speed and offset in each step."""
    rig = Rig(make_scenario(map="rural", ego=ego, **settings))
    judge = Judge(rig.scenario, rig.scenario.settings.vehicle.describe(), lambda moment: scorer.observe(moment))
    scorer = Scorer(judge, rig.director, time_limit)
    while judge.outcome is None:
        rig.step(*script(rig))
        contacts = tuple(int(row[ID]) for row in rig.users if box_separation((*rig.pose, 4.6, 1.85), box(row)) <= 0)
        truth = Truth(rig.t, rig.pose, rig.z, rig.speed, 0.0, 0.0, 0.0, 0.0, rig.users, rig.scene.lights, contacts)
        judge.observe(Moment(truth, Command()))
    return scorer


def keys(scorer):
    return [found.key for found in scorer.infractions]


def scores(scorer, min_speed=False):
    return [100 * scorer.completion * Rules(version, min_speed).penalty(scorer.infractions) for version in Version]


def test_a_clean_drive_scores_100():
    scorer = drive()
    assert (keys(scorer), scores(scorer), scorer.failure) == ([], [100, 100], "")


@pytest.mark.parametrize(
    ("settings", "key", "expected"),
    [
        ({"actors": [{"kind": "pedestrian", "at": at(300)}]}, "collisions_pedestrian", [50, 50]),
        ({"actors": [{"kind": "truck", "at": at(300)}]}, "collisions_vehicle", [60, 100 / 1.7]),
        ({"actors": [{"kind": "bicycle", "at": at(300)}]}, "collisions_vehicle", [60, 100 / 1.7]),
        ({"actors": [{"kind": "cone", "at": at(300)}]}, "collisions_layout", [65, 62.5]),
        ({"events": [{"kind": "crosswalk_light", "at": at(300), "red": 60}]}, "red_light", [70, 100 / 1.4]),
        ({"events": [{"kind": "stop_sign", "at": at(300)}]}, "stop_infraction", [80, 80]),
    ],
)
def test_one_infraction_costs_exactly_its_share(settings, key, expected):
    scorer = drive(**settings)
    assert keys(scorer) == [key]
    assert scores(scorer) == pytest.approx(expected)


def test_infractions_multiply_in_one_version_and_add_up_in_the_other():
    scorer = drive(actors=[{"at": at(300)}, {"at": at(400)}], events=[{"kind": "stop_sign", "at": at(500)}])
    assert scores(scorer) == pytest.approx([100 * 0.6 * 0.6 * 0.8, 100 / (1 + 0.7 + 0.7 + 0.25)])


def test_not_yielding_has_its_price_though_no_hazard_has_an_emergency_vehicle():
    found = [Infraction("yield_emergency_vehicle_infractions", "")]
    assert [Rules(version).penalty(found) for version in Version] == pytest.approx([0.7, 1 / 1.4])


def test_a_contact_within_five_metres_of_the_last_is_ignored():
    assert keys(drive(actors=[{"kind": "cone", "at": at(300.1, y)} for y in (-1.3, -2.2)])) == ["collisions_layout"]


def test_a_contact_at_standstill_is_ignored():
    touched = Truth(0.0, Pose(0.0, 0.0, 0.0), 0.0, 0.05, 0.0, 0.0, 0.0, 0.0, [], {}, (1,))
    assert Collisions().check(touched) is None
    assert Collisions().check(touched._replace(speed=0.15)).key == "collisions_layout"


def test_a_full_stop_at_the_sign_costs_nothing():
    scorer = drive(
        lambda rig: (0.0 if rig.s >= 96 and rig.t < 11 else 10.0, 0.0), events=[{"kind": "stop_sign", "at": at(300)}]
    )
    assert keys(scorer) == []


def test_a_hazard_not_passed_in_240_s():
    hazards = [{"type": "ControlLoss", "at": at(210)}]
    scorer = drive(lambda rig: (0.2 if rig.s > 12 and rig.t < 245 else 10.0, 0.0), hazards=hazards)
    assert keys(scorer) == ["scenario_timeouts"]
    assert scores(scorer) == pytest.approx([70, 100 / 1.4])


@pytest.mark.parametrize(
    ("offset", "outside"), [(-2.2, False), (-2.3, True), (3.5, True)], ids=["edge", "verge", "wrong way"]
)
def test_the_share_driven_outside_the_lanes_is_lost(offset, outside):
    scorer = drive(lambda rig: (10.0, offset if rig.s >= 299.9 else 0.0))
    sidestep = (0.5**2 + offset**2) ** 0.5
    share = (DRIVEN - 300.5 + sidestep) / (DRIVEN - 1 + sidestep) if outside else 0.0
    assert keys(scorer) == ["outside_route_lanes"] * outside
    assert scores(scorer) == pytest.approx([100 * (1 - share)] * 2, abs=0.2)


def test_the_oncoming_lane_is_free_in_a_two_ways_hazard():
    hazards = [{"type": "ParkedObstacleTwoWays", "at": at(250), "distance": 50, "frequency": 5000}]
    scorer = drive(lambda rig: (10.0, 3.5 if 90 < rig.s < 110 else 0.0), hazards=hazards)
    assert scores(scorer) == [100, 100]


def test_minimum_speed_is_listed_and_counts_only_when_asked_for(monkeypatch):
    monkeypatch.setattr(Director, "traffic_speed", 12.5)
    scorer = drive()
    assert keys(scorer) == ["min_speed_infractions"] * 4
    assert scores(scorer) == [100, 100]
    assert scores(scorer, min_speed=True) == pytest.approx([100 * (1 - 0.3 * 0.2) ** 4, 100 / (1 + 4 * 0.4 * 0.2)])


def test_a_car_far_slower_than_real_traffic_is_listed():
    scorer = drive(lambda rig: (5.0, 0.0), traffic={"vehicles": 6})
    assert keys(scorer) == ["min_speed_infractions"] * 4


@pytest.mark.parametrize(
    ("script", "time_limit", "key"),
    [
        (lambda rig: (0.0, 31.0) if rig.s >= 100 else (10.0, 0.0), 1000, "route_dev"),
        (lambda rig: (0.0 if rig.s >= 100 else 10.0, 0.0), 1000, "vehicle_blocked"),
        (lambda rig: (0.0 if rig.s >= 100 else 10.0, 0.0), 189, "route_timeout"),
    ],
)
def test_an_ending_costs_the_rest_of_the_route(script, time_limit, key):
    scorer = drive(script, time_limit)
    assert key in keys(scorer) and scorer.failure.startswith("Failed")
    assert 100 * scorer.completion == pytest.approx(25, abs=0.01)
    assert key == "route_dev" or scores(scorer) == pytest.approx([25, 25], abs=0.01)
