"""Lane centres against values worked out from the standard."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import fresnel

from routes.geometry import LEFT, RIGHT
from routes.opendrive.reader import parse_opendrive
from tests.routes.xodr import cubic, document, find, lane, map_of, point_at, road, section

ON_THE_LINE = {"offset": cubic("laneOffset", 1.75)}  # puts the centre of lane -1 on the reference line
PARABOLA_LENGTH = 25 * math.sqrt(2) + 25 * math.asinh(1)  # of v = u² / 100, from 0 to 50


def close(*values, tolerance=2e-3):
    return pytest.approx(values, abs=tolerance)


@given(st.floats(0.001, 0.1), st.sampled_from((LEFT, RIGHT)), st.floats(-3, 3), st.floats(0, 50))
def test_an_arc_keeps_its_lanes_on_circles(bend, side, heading, s):
    curvature = side * bend
    path = find(map_of(road(length=50, shape=f'<arc curvature="{curvature}"/>', at=(7, -3, heading))), -1).path
    centre = complex(7, -3) + 1j * np.exp(1j * heading) / curvature
    radius = 1 / curvature + 1.75
    assert abs(complex(*path.pose_at(s * path.length / 50)[:2]) - centre) == pytest.approx(abs(radius), abs=0.01)
    assert path.length == pytest.approx(50 * radius * curvature, abs=0.01)
    assert path.curvature == pytest.approx(1 / radius, rel=1e-3)


def test_a_spiral_ends_where_the_fresnel_integrals_say():
    right = find(map_of(road(shape='<spiral curvStart="0" curvEnd="0.02"/>', **ON_THE_LINE)), -1)
    scale = math.sqrt(math.pi * 100 / 0.02)
    y, x = fresnel(100 / scale)
    assert point_at(right, 100) == close(scale * x, scale * y, 1.0)


def test_a_spiral_of_constant_curvature_is_an_arc():
    right = find(map_of(road(shape='<spiral curvStart="0.01" curvEnd="0.01"/>', **ON_THE_LINE)), -1)
    assert point_at(right, 100) == close(100 * math.sin(1), 100 * (1 - math.cos(1)), 1.0)


@pytest.mark.parametrize(
    "shape",
    [
        '<poly3 a="0" b="0" c="0.01" d="0"/>',
        '<paramPoly3 aU="0" bU="50" cU="0" dU="0" aV="0" bV="0" cV="25" dV="0" pRange="normalized"/>',
        '<paramPoly3 aU="0" bU="50" cU="0" dU="0" aV="0" bV="0" cV="25" dV="0"/>',
        f'<paramPoly3 bU="{50 / PARABOLA_LENGTH}" cV="{25 / PARABOLA_LENGTH**2}" pRange="arcLength"/>',
    ],
)
def test_cubics_are_measured_along_the_curve(shape):
    right = find(map_of(road(length=PARABOLA_LENGTH, shape=shape, **ON_THE_LINE)), -1)
    halfway = 12.5 * math.sqrt(1.25) + 25 * math.asinh(0.5)  # to u = 25
    assert point_at(right, halfway) == close(25, 6.25, math.atan(0.5))
    assert point_at(right, PARABOLA_LENGTH) == close(50, 25, math.pi / 4)


def test_widths_count_from_their_section_and_add_to_the_offset():
    widening = cubic("width", 3) + cubic("width", 3, 0.05, at=10)
    lanes = section(lane(-1)), section(lane(-1, width=widening), lane(-2, width=2), s=60)
    outer = find(map_of(road(*lanes, offset=cubic("laneOffset", 1, 0.01))), -2, section=1)
    assert point_at(outer, 90) == close(90, 1.9 - 4 - 1, math.atan(0.01 - 0.05))


def test_borders_count_from_the_reference_line():
    lanes = (
        lane(1, width=cubic("border", 3)),
        lane(-1, width=cubic("border", -3, -0.01)),
        lane(-2, width=cubic("border", -8)),
    )
    road_map = map_of(road(section(*lanes)))
    assert [point_at(find(road_map, i), 50).y for i in (1, -1, -2)] == close(1.5, -1.75, -5.75)
    assert find(road_map, -2).path.width[[0, -1]] == close(5, 4)


def test_elevation_and_superelevation():
    profiles = f"<elevationProfile>{cubic('elevation', 2, 0.05)}</elevationProfile>"
    profiles += f"<lateralProfile>{cubic('superelevation', 0.1)}</lateralProfile>"
    path = find(map_of(road(inside=profiles)), -1).path
    assert (path.y[-1], path.z[-1]) == close(-1.75 * math.cos(0.1), 7 - 1.75 * math.sin(0.1))


@pytest.mark.parametrize(("rule", "kerb", "forward"), [("RHT", RIGHT, -1), ("LHT", LEFT, 1)])
def test_the_traffic_rule_sets_direction_and_kerb(rule, kerb, forward):
    lanes = lane(2, "shoulder"), lane(1), lane(-1), lane(-2, "shoulder")
    road_map = map_of(road(section(*lanes), attributes=f'rule="{rule}"'))
    for lane_id, heading in ((forward, 0), (-forward, math.pi)):
        each = find(road_map, lane_id)
        assert abs(each.path.heading[0]) == pytest.approx(heading)
        assert each.kerb_side == kerb
        assert (each.neighbour(kerb), each.neighbour(-kerb)) == (
            find(road_map, 2 * lane_id).index,
            find(road_map, -lane_id).index,
        )


def test_a_reversed_lane_runs_against_its_side():
    road_map = map_of(road(section(lane(1, attributes='direction="reversed"'), lane(-1))))
    assert find(road_map, 1).runs_with(find(road_map, -1))


def test_a_single_sided_section_keeps_the_other_side():
    lanes = (
        section(lane(1, width=cubic("width", 3, 0.01)), lane(-1)),
        section(lane(-1), s=50, attributes='singleSide="true"'),
    )
    road_map = map_of(road(*lanes))
    assert find(road_map, 1, section=1).path.width[0] == pytest.approx(4)
    assert find(road_map, 1, section=1).successors == [find(road_map, 1).index]


def test_a_namespace_changes_nothing():
    text = document(road()).replace(
        "<OpenDRIVE>", '<OpenDRIVE xmlns="http://code.asam.net/simulation/standard/opendrive_schema">'
    )
    assert point_at(find(parse_opendrive(text, "test"), -1), 40) == close(40, -1.75, 0)


@pytest.mark.parametrize(
    ("mark", "outwards", "inwards"),
    [
        ('type="broken" laneChange="none"', True, True),
        ('type="solid"', False, False),
        ('type="solid broken"', False, True),
        ('type="broken solid"', True, False),
        ('type="none"', True, True),
        ('type="none" laneChange="none"', False, False),
        ('type="curb"', False, False),
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_marks_say_who_may_cross(mark, outwards, inwards, side):
    road_map = map_of(road(section(lane(side, mark=f'<roadMark sOffset="0" {mark}/>'), lane(2 * side))))
    assert set(find(road_map, side).may_cross_right) == {outwards}
    assert set(find(road_map, 2 * side).may_cross_left) == {inwards}


def test_paint_is_listed_in_the_order_of_travel():
    marks = '<roadMark sOffset="0" type="broken"/><roadMark sOffset="70" type="solid broken" color="yellow"/>'
    left = find(map_of(road(section(lane(1, mark=marks), centre="none"))), 1)
    assert [(m.side, round(m.last), m.lines, m.colour) for m in left.marks] == [
        (RIGHT, 30, ("solid", "broken"), "yellow"),
        (RIGHT, 100, ("broken",), "white"),
    ]
