"""The compiled look-ups over buildings, against shapely."""

import math

import numpy as np
import pytest
import shapely

from routes.buildings import Building
from routes.geometry import Pose, box_corners
from routes.wall_queries import box_meets_wall, clearance, in_sight, is_inside, walls_near
from routes.walls import build_walls

SQUARE = np.array([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])


def star(rng, centre, least, most):
    """A concave ring, either way round."""
    angles = np.linspace(0, math.tau, 9, endpoint=False)[:: rng.choice((1, -1))]
    return centre + rng.uniform(least, most, (9, 1)) * np.column_stack((np.cos(angles), np.sin(angles)))


@pytest.mark.parametrize("scale", [1.0, 200.0])
def test_every_look_up_agrees_with_shapely_among_overlapping_buildings_with_courtyards(scale):
    rng = np.random.default_rng(1)
    centres = rng.uniform(-70, 70, (12, 2))
    buildings = [Building(star(rng, at, 9, 25) * scale, holes=(star(rng, at, 3, 7) * scale,)) for at in centres]
    walls, solids = build_walls(buildings), [shapely.Polygon(each.outline, each.holes) for each in buildings]
    lines, solid = shapely.linestrings(walls.rows[:, :4].reshape(-1, 2, 2)), shapely.union_all(solids)
    outlines = shapely.union_all(shapely.boundary(solids))
    answers = set()
    for x, y, dx, dy, yaw in rng.uniform(-110 * scale, 110 * scale, (400, 5)).tolist():
        here, (dx, dy) = shapely.Point(x, y), rng.choice([(dx, dy), (dx, 0.0), (0.0, dy)]).tolist()
        sight = in_sight(walls, x, y, 1.0, x + dx, y + dy, 1.0)
        assert sight != outlines.intersects(shapely.LineString([(x, y), (x + dx, y + dy)]))
        inside = is_inside(walls, x, y, 0.0)
        assert inside == solid.contains(here)
        meets = box_meets_wall(walls, x, y, 0.0, yaw, 12 * scale, 3 * scale)
        assert meets == outlines.intersects(shapely.Polygon(box_corners(Pose(x, y, yaw), 12 * scale, 3 * scale)))
        reach = 20 * scale
        assert clearance(walls, x, y, 0.0, reach) == pytest.approx(min(outlines.distance(here), reach))
        assert walls_near(walls, x, y, reach).tolist() == np.flatnonzero(shapely.dwithin(lines, here, reach)).tolist()
        answers |= {("sight", sight), ("inside", inside), ("meets", meets)}
    assert len(answers) == 6


def test_sight_passes_over_a_low_wall_and_a_road_passes_over_or_under_a_building():
    walls = build_walls([Building(SQUARE, base=20.0, height=1.0)])
    assert [in_sight(walls, -5.0, 5.0, z, 15.0, 5.0, z) for z in (10.0, 20.5, 21.2)] == [True, False, True]
    assert [box_meets_wall(walls, 0.0, 5.0, z, 0.0, 4.0, 2.0) for z in (14.0, 20.0, 26.0)] == [False, True, False]
    assert [is_inside(walls, 5.0, 5.0, z) for z in (14.0, 20.0, math.nan)] == [False, True, True]


def test_no_sight_line_slips_between_two_walls_at_their_corner():
    assert not in_sight(build_walls([Building(SQUARE)]), -5.0, -5.0, 1.0, 15.0, 15.0, 1.0)


@pytest.mark.parametrize("buildings", [[], [Building(SQUARE)]])
@pytest.mark.parametrize("far", [1e300, -1e300, math.nan])
def test_nothing_is_found_far_from_the_buildings(buildings, far):
    walls = build_walls(buildings)
    assert in_sight(walls, far, far, 1.0, far, far, 1.0)
    assert not is_inside(walls, far, far, 0.0)
    assert not box_meets_wall(walls, far, far, 0.0, 0.0, 4.0, 2.0)
    assert clearance(walls, far, far, 0.0, 5.0) == 5.0
