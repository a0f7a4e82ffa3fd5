import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from routes.lanes import StopLine
from tests.routes.xodr import cubic, find, lane, map_of, road, section


@pytest.fixture(scope="module")
def bridge():
    deck = f"<elevationProfile>{cubic('elevation', 5, 0.02)}</elevationProfile>"
    return map_of(
        road(section(lane(1), lane(-1), lane(-2, "sidewalk", 2))), road(id="2", at=(50, -50, math.pi / 2), inside=deck)
    )


@given(st.integers(0, 10_000), st.floats(0.01, 0.99), st.floats(-0.45, 0.45))
def test_a_point_of_a_lane_is_found_on_it(town, number, share, aside):
    lanes = [each for each in town.lanes if each.drivable]
    chosen = lanes[number % len(lanes)]
    expected = (chosen.index, share * chosen.path.length, aside * 3.5)
    pose = chosen.path.pose_at(*expected[1:])
    assert any(position == pytest.approx(expected, abs=0.06) for position in town.lanes_at(pose.x, pose.y))
    assert chosen.junction or town.locate(*pose) == pytest.approx(expected, abs=0.06)


def test_yaw_prefers_the_lane_that_runs_that_way(bridge):
    assert bridge.locate(20, 1.75).lane == find(bridge, 1).index
    assert bridge.locate(20, 1.75, yaw=0.1) == pytest.approx((find(bridge, -1).index, 20, 3.5))


def test_distance_counts_from_the_lanes_edge(bridge):
    assert bridge.locate(20, -8.4) and not bridge.locate(20, -8.6)
    assert bridge.locate(104.9, -1) and not bridge.locate(105.1, -1)
    assert bridge.locate(20, -4, drivable_only=False).lane == find(bridge, -2).index
    assert bridge.locate(1e7, 0, max_distance=math.inf)
    assert not bridge.locate(math.nan, 0)


def test_height_tells_a_bridge_from_the_road_below(bridge):
    assert [{bridge.lanes[p.lane].road for p in bridge.lanes_at(51, -1, z)} for z in (0, 6, None)] == [
        {"1"},
        {"2"},
        {"1", "2"},
    ]


def test_additions_leave_the_shared_map_as_it_was(bridge):
    index = find(bridge, -1).index
    line = StopLine("sign", "stop", index, 30)
    changed = bridge.with_additions(stop_lines=[line], speed_zones=[(index, 10, 20, 5.0)])
    assert (changed.stop_lines_on(index), bridge.stop_lines_on(index)) == ([line], ())
    assert changed.lanes[index].path.speed_limit[[19, 20, 40, 41]].tolist() == [math.inf, 5, 5, math.inf]
    assert np.isinf(bridge.lanes[index].path.speed_limit).all()
