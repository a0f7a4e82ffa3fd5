"""Every public map loads, and agrees with carla.Map wherever that can read it."""

import math

import numpy as np
import pytest

from routes.map_files import load_map
from routes.planning import plan_route
from scenarios.library import bundled_maps
from tests.routes.xodr import blocked_places, find, point_at

TOLERANCE = 0.05  # m
READ_BY_CARLA = (
    *("Town01", "Town04", "Town07", "Town10HD", "curves_elevation", "e6mini", "e6mini-lht"),
    *("fabriksgatan_traffic_lights", "multi_intersections", "parking_demo", "scenic_Issue189", "scenic_shoulders"),
    "straight_500m_signs",
)


def gaps_to_carla(road_map):
    oracle = pytest.importorskip("carla").Map(road_map.name, road_map.opendrive)
    gaps = []
    for lane in road_map.lanes:
        for i in range(1, len(lane.road_s) - 1, 5):
            theirs = oracle.get_waypoint_xodr(int(lane.road), lane.id, float(lane.road_s[i])).transform.location
            gaps.append(math.dist((theirs.x, -theirs.y), lane.path.xy[i]))
    return gaps


@pytest.mark.parametrize("name", READ_BY_CARLA)
def test_lane_centres_agree_with_carla(public_map, name):
    assert max(gaps_to_carla(public_map(name))) < TOLERANCE


@pytest.mark.parametrize("name", bundled_maps())
def test_carla_reads_the_bundled_maps_as_we_do(name):
    assert max(gaps_to_carla(load_map(bundled_maps()[name]))) < TOLERANCE


@pytest.mark.parametrize("name", [*READ_BY_CARLA, "direct_junction_simple", "fabriksgatan_mixed_id_types"])
def test_no_solid_object_stands_in_a_lane(public_map, name):
    road_map = public_map(name)
    with_solids = {"e6mini": 294, "fabriksgatan_traffic_lights": 2, "parking_demo": 5, "straight_500m_signs": 15}
    assert len(road_map.buildings) == with_solids.get(name, 0)
    assert blocked_places(road_map) == []


def test_text_ids_give_the_same_lanes_as_numbers(public_map):
    named, numbered = public_map("fabriksgatan_mixed_id_types"), public_map("fabriksgatan_traffic_lights")
    assert not all(lane.road.isdigit() for lane in named.lanes)
    np.testing.assert_allclose((named.table.x, named.table.y), (numbered.table.x, numbered.table.y), atol=1e-6)
    assert [sorted(lane.successors) for lane in named.lanes] == [sorted(lane.successors) for lane in numbered.lanes]


def test_a_direct_junction_leads_to_its_ramp(public_map):
    road_map = public_map("direct_junction_simple")
    ramp = find(road_map, -1, road="3")
    route = plan_route(
        road_map, [road_map.locate(*point_at(lane, s)) for lane, s in ((find(road_map, -1, "1"), 1), (ramp, 30))]
    )
    assert route.path.lane[-1] == ramp.index
    assert np.abs(route.legs[-1].path.curvature).max() < 0.02


@pytest.mark.parametrize(
    ("name", "lights", "stop_signs"), [("Town01", 36, 0), ("Town04", 43, 0), ("Town07", 17, 19), ("Town10HD", 17, 3)]
)
def test_carlas_signals_stand_at_the_ends_of_the_lanes_that_lead_in(public_map, name, lights, stop_signs):
    road_map = public_map(name)
    kinds = [signal.kind for signal in road_map.signals.values()]
    assert (kinds.count("light"), kinds.count("stop")) == (lights, stop_signs)
    for line in road_map.stop_lines:
        lane = road_map.lanes[line.lane]
        assert lane.junction is None and lane.path.length - line.station < 10
        assert all(road_map.lanes[after].junction for after in lane.successors)


@pytest.mark.parametrize("name", ["Town01", "Town04", "Town07", "Town10HD", "multi_intersections"])
def test_no_two_straight_ways_cross_on_green(public_map, name):
    road_map = public_map(name)
    light_before = {
        after: road_map.signals[line.signal]
        for line in road_map.stop_lines
        if line.kind == "light"
        for after in road_map.lanes[line.lane].successors
        if road_map.lanes[after].turn == "straight"
    }
    assert light_before
    for lane, light in light_before.items():
        for other in (light_before.get(c.other) for c in road_map.conflicts(lane) if c.kind == "cross"):
            assert other is None or (other.group == light.group and other.phase != light.phase)
