"""What buildings do to the car and its sensors."""

import math

import numpy as np
import pytest
import shapely

from routes.buildings import Building
from routes.geometry import Pose
from sensors.road_users import TRUCK, X
from tests.worlds.builtin.test_world import START, STRAIGHT, readings_over, world_on
from tests.worlds.roads import RIGHT_LANE, map_of, road, scene, user
from worlds.world import SCENERY


def block(left, bottom, right, top, **keys):
    return Building(np.array([(left, bottom), (right, bottom), (right, top), (left, top)], float), **keys)


def seen(*buildings, users=(), lights=None, on=STRAIGHT, **keys):
    world = world_on(on.with_additions(buildings=buildings), **keys)
    world.start(scene(*users, lights=lights))
    return readings_over(6, world, scene(*users, lights=lights))[-1]


def test_every_ray_ends_on_the_first_wall_roof_or_ground_in_its_way():
    ell = Building(np.array([(26, 3), (50, 3), (50, 8), (31, 8), (31, 25), (26, 25)], float))
    court = block(-20, -35, 55, 35, height=4.0, holes=(block(-10, -30, 52, 30).outline,))
    buildings, pose = (
        (ell, court, block(5, -14, 15, -6, height=1.0), block(30, -20, 34, -8, height=2.6)),
        Pose(20, 0, 2),
    )
    points = seen(*buildings, start=pose, lidar={"noise": 0, "range": 100, "z": 2.4, "lower_fov_deg": -20}).lidar.points
    assert len(points) == 64 * 195
    on_map = (points[:, 0] + 1j * points[:, 1]).astype(complex) * np.exp(2j) + 20
    on_something = np.abs(points[:, 2]) < 1e-3
    for building in buildings:
        shape, z = shapely.Polygon(building.outline, building.holes), points[:, 2]
        on_it = shapely.dwithin(shape, shapely.points(on_map.real, on_map.imag), 1e-3) & (z < building.height + 1e-3)
        assert (on_it & (z > 0.1)).any()
        on_something |= on_it
        for share in np.linspace(0.1, 0.995, 25):
            passed = 20 + share * (on_map - 20)
            below = 2.4 + share * (z - 2.4) < building.height - 1e-3
            assert not (shapely.contains_xy(shape, passed.real, passed.imag) & below).any()
    assert on_something.all()


def test_a_building_hides_road_users_unless_they_show_past_it_or_over_it():
    def listed(building, **keys):
        readings = seen(building, users=[user(1, 60, 20, **keys)], objects={"miss_rate": 0})
        return readings.objects.objects[:, X].round().tolist()

    assert listed(block(30, 4, 55, 30)) == []
    assert listed(block(30, 4, 55, 30, height=0.8)) == [40]
    assert listed(block(50, 4, 55, 30, height=2.2)) == []
    assert listed(block(50, 4, 55, 30, height=2.2), kind=TRUCK) == [40]
    assert listed(block(50, 18, 55, 30)) == [40]


def test_a_light_behind_a_building_is_unknown():
    def colour(building):
        return seen(building, lights={"7": "red"}).lights["7"]

    assert [colour(block(70, 5, 80, 9)), colour(block(70, -9, 80, 9))] == ["red", "unknown"]


def test_in_the_picture_a_building_covers_what_is_behind_it_and_not_what_is_before_it():
    def middle(*buildings, users=()):
        picture = seen(*buildings, users=users, camera={"enabled": True}).picture
        return picture.pixels[138:146, 312:328].mean(axis=(0, 1))

    wall, behind, before = block(40, -30, 41, 30), [user(1, 45, RIGHT_LANE)], [user(1, 36, RIGHT_LANE)]
    assert middle(wall, users=behind) == pytest.approx(middle(wall), abs=1)
    assert middle(users=behind) != pytest.approx(middle(wall), abs=10)
    assert middle(wall, users=before) == pytest.approx(middle(users=before), abs=1)


def test_touching_a_building_is_a_contact_but_passing_over_one_on_a_bridge_is_not():
    def contacts(building, start=START, z=0.0):
        return world_on(STRAIGHT.with_additions(buildings=[building]), start, z).start(scene())[0].contacts

    assert [contacts(block(left, -9, 40, 9)) for left in (22.31, 22.29, 0)] == [(), (SCENERY,), (SCENERY,)]
    assert contacts(block(40, 10, 60, 30, height=4.0), Pose(51.75, 20, math.pi / 2), 6.0) == ()


def test_the_lidar_sees_a_building_up_the_hill_but_none_under_its_bridge():
    uphill = seen(block(60, -9, 70, 9, base=6.0), on=map_of(road(slope=0.1)), z=2.0).lidar.points
    on_the_wall = uphill[(np.abs(uphill[:, 0] - 40) < 0.1) & (np.abs(uphill[:, 1]) < 5)]
    assert on_the_wall[:, 2].min() < 0.4 and on_the_wall[:, 2].max() > 3
    below = seen(block(40, 10, 60, 30, height=4.0), start=Pose(51.75, -30, math.pi / 2), z=6.0).lidar.points
    assert below[:, 2].max() < 0.1
