import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Polygon, box

from routes.geometry import Pose, box_corners
from scenarios.judge.bodies import gap_between
from scenarios.judge.encounter import NO_BRAKING_HELPS, REACTION_TIME, braking_needed
from scenarios.judge.ways import straight_on, stretch_taken

BOXES = st.tuples(st.floats(-12, 12), st.floats(-12, 12), st.floats(-4, 4), st.floats(0.3, 12), st.floats(0.3, 3))


def outline(body):
    return Polygon(box_corners(Pose(*body[:3]), *body[3:]))


@given(BOXES, BOXES)
def test_the_gap_between_bodies_is_shapelys(first, second):
    gap = gap_between(first, second)
    assert max(gap, 0) == pytest.approx(outline(first).distance(outline(second)), abs=1e-6)
    assert gap == pytest.approx(gap_between(second, first))


@given(BOXES)
def test_the_stretch_that_a_body_takes_of_a_strip_is_shapelys(body):
    first, last = stretch_taken(straight_on(Pose(0.0, 0.0, 0.0), 0.0).line, body, 0.0, -1.0, 1.0)
    inside = outline(body) & box(-50, -1, 50, 1)
    if inside.area > 1e-3:
        assert (first, last) == pytest.approx(inside.bounds[::2], abs=1e-4)
    elif outline(body).distance(box(-50, -1, 50, 1)) > 1e-6:
        assert first == math.inf


@given(st.floats(1, 40), st.floats(1, 150), st.floats(0.5, 12))
def test_the_braking_needed_just_uses_up_the_room(speed, room, after):
    needed = braking_needed(speed, room, after)
    t = np.linspace(0, after, 4000)
    covered = np.trapezoid(np.maximum(speed - needed * np.maximum(t - REACTION_TIME, 0), 0), t)
    if needed == 0:
        assert covered <= room + 1e-6
    elif needed < NO_BRAKING_HELPS:
        assert covered == pytest.approx(room, abs=0.01)
    else:
        assert covered >= room - 0.01
