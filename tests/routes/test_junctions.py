import math

import pytest

from routes.geometry import box_separation
from tests.routes.xodr import find, lane, link, map_of, road, section

WEST, EAST, SOUTH, NORTH = (-1, 0), (1, 0), (0, -1), (0, 1)
UNSIGNED, STOP_ON_THE_STEM, LIGHTS = (360, 280), (180, 0), (180, 140)


def way(town, junction, arm, turn):
    """The innermost lane that makes this turn from this arm."""
    x, y = junction[0] + 30 * arm[0], junction[1] + 30 * arm[1]
    before = town.lanes[town.locate(x, y, math.atan2(-arm[1], -arm[0])).lane]
    return next(index for index in before.successors if town.lanes[index].turn == turn)


@pytest.mark.parametrize(
    ("junction", "waits", "goes", "kind"),
    [
        (STOP_ON_THE_STEM, (NORTH, "left"), (WEST, "left"), "cross"),
        (STOP_ON_THE_STEM, (NORTH, "right"), (EAST, "straight"), "merge"),
        (UNSIGNED, (EAST, "left"), (WEST, "straight"), "cross"),
        (UNSIGNED, (EAST, "left"), (WEST, "right"), "merge"),
        (UNSIGNED, (SOUTH, "right"), (WEST, "straight"), "merge"),
        (UNSIGNED, (SOUTH, "left"), (EAST, "left"), "cross"),
        (LIGHTS, (WEST, "straight"), (SOUTH, "straight"), "cross"),
    ],
)
def test_who_gives_way(town, junction, waits, goes, kind):
    waiting, going = way(town, junction, *waits), way(town, junction, *goes)
    assert [(c.kind, c.gives_way) for c in town.conflicts(waiting) if c.other == going] == [(kind, True)]
    assert [(c.kind, c.gives_way) for c in town.conflicts(going) if c.other == waiting] == [(kind, False)]


def test_oncoming_lanes_do_not_conflict(town):
    oncoming = way(town, UNSIGNED, EAST, "straight")
    assert oncoming not in [conflict.other for conflict in town.conflicts(way(town, UNSIGNED, WEST, "straight"))]


def test_cars_that_touch_are_inside_a_conflict(town):
    lanes = [
        each
        for each in town.lanes
        if each.drivable and each.junction == town.lanes[way(town, UNSIGNED, EAST, "left")].junction
    ]
    touches = 0
    for first, second in ((first, second) for first in lanes for second in lanes if first is not second):
        conflict = next((c for c in town.conflicts(first.index) if c.other == second.index), None)
        for here, there in ((here, there) for here in first.path.s[::3] for there in second.path.s[::3]):
            if box_separation((*first.path.pose_at(here), 4.6, 1.85), (*second.path.pose_at(there), 4.6, 1.85)) <= 0:
                touches += 1
                assert (
                    conflict.enter <= here <= conflict.leave and conflict.other_enter <= there <= conflict.other_leave
                )
    assert touches


def test_a_slip_road_gives_way_outside_a_junction():
    one_way, onward = section(lane(-1)), link("successor", "3", "start")
    slip = road(one_way, id="2", at=(100 - 100 * math.cos(0.1), -100 * math.sin(0.1), 0.1), links=onward)
    road_map = map_of(road(one_way, links=onward), slip, road(one_way, id="3", at=(100, 0, 0)))
    (conflict,) = road_map.conflicts(find(road_map, -1, road="2").index)
    assert (conflict.kind, conflict.gives_way, round(conflict.leave)) == ("merge", True, 100)
    assert 70 < conflict.enter < 80
