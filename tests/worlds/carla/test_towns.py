"""The adapter in generated worlds, and among the parked cars of a stock town."""

import math
from contextlib import closing

import numpy as np
import pytest

from app import api
from controllers.vehicle import Command
from routes.geometry import Pose
from routes.map_files import find_map, load_map
from routes.opendrive.reader import parse_opendrive
from routes.refuges import find_refuges
from scenarios.library import map_folders
from sensors.road_users import ID, X
from tests.worlds.roads import CROSSING, RIGHT_LANE, opendrive, road, scene
from tests.worlds.serving import serving
from worlds.carla import run_warnings
from worlds.carla.generation import generation_parameters
from worlds.carla.world import CarlaWorld
from worlds.notices import hearing_notices
from worlds.server.generated.mesh import Recipe, build_mesh
from worlds.server.generated.surfaces import index_surfaces, top_surface
from worlds.settings import SensorSettings, WorldSetup
from worlds.world import FIRST_SCENERY_ID

pytest.importorskip("carla")

START = Pose(120.0, RIGHT_LANE, 0.0)
PAVEMENT = '<lane id="-2" type="sidewalk"><width sOffset="0" a="3" b="0" c="0" d="0"/></lane></right>'


def world_on(server, text, name="own", start=START, **sensors):
    setup = WorldSetup(parse_opendrive(text, name), start, sensors=SensorSettings(**sensors))
    return closing(CarlaWorld(setup, server.address))


def bays_with_holes(road_map, recipe):
    """Those where a point 0.2 m inside the far edge has no road under it."""
    surfaces = index_surfaces(build_mesh(road_map.opendrive, recipe))

    def is_whole(bay):
        points = bay.path.offset_points(bay.side * (bay.outer - 0.2))
        tops = [top_surface(surfaces, x, y, math.inf) for x, y in points.tolist()]
        return all(top > -math.inf and not is_pavement for top, is_pavement in tops)

    return [bay.id for bay in find_refuges(road_map, 4.89, 1.84) if not is_whole(bay)]


@pytest.mark.parametrize(("name", "has_straight_bays"), [("town", True), ("rural", False)])
def test_the_bundled_bays_keep_the_shape_that_carlas_defaults_would_spoil(name, has_straight_bays):
    road_map = load_map(find_map(name, map_folders([])))
    asked = generation_parameters(road_map)
    recipe = Recipe(vertex_distance=asked.vertex_distance, max_road_length=asked.max_road_length)
    assert bays_with_holes(road_map, recipe) == []
    assert bool(bays_with_holes(road_map, Recipe())) == has_straight_bays


def test_the_mesh_is_no_collision_and_a_fall_from_it_is_explained(server):
    kerbed = opendrive(road().replace("</right>", PAVEMENT))
    with world_on(server, kerbed, start=Pose(120.0, RIGHT_LANE, -0.3)) as world:
        world.start(scene())
        truths = [world.step(Command(throttle=0.7), scene())[0] for _ in range(120)]
    assert truths[-1].pose.y < -8
    assert {truth.contacts for truth in truths} == {()}
    assert world.warnings[-1] == run_warnings.FELL


def test_without_paint_on_the_server_the_camera_still_shows_lines_and_says_whose(server):
    with world_on(server, opendrive(road()), camera={"enabled": True}) as world:
        _, readings = world.start(scene())
    pixels = readings.picture.pixels
    assert np.count_nonzero(pixels[len(pixels) * 2 // 3 :].min(axis=2) > 180) > 100
    assert "no road paint" in world.warnings[-1]


@pytest.mark.parametrize(
    ("name", "reason"), [("crossing", "differ from those of the server's crossing"), ("own", "no town named own")]
)
def test_a_generated_world_is_announced_and_warned_of_in_every_run(server, name, reason):
    notices, episodes = [], set()
    for _ in range(2):
        with hearing_notices(notices.append), world_on(server, opendrive(road()), name) as world:
            world.start(scene())
        assert reason in world.warnings[0]
        episodes.add(server.client().get_world().id)
    assert sum(notice.startswith("Generating a world") for notice in notices) == len(episodes) == 1


def test_a_copy_of_the_servers_town_with_another_header_is_that_town(server):
    with world_on(server, CROSSING.replace('revMinor="4"', 'revMinor="4" date="today"'), "copy") as world:
        world.start(scene())
    assert (world.warnings, server.client().get_world().get_map().name) == ([], "Carla/Maps/crossing")


@pytest.fixture(scope="module")
def parking_server():
    """Built from source, and with scenery in the first bay of `bay-free`."""
    cars = ("--parked-car", "231,4.9", "--parked-car", "247,4.9", "--parked-car", "240,60,0")
    with serving("town", *cars, "--server-version", "d7b45c1e1-dirty") as served:
        yield served


def test_the_judge_knows_why_the_car_passes_a_bay_full_of_scenery(parking_server):
    result = api.run(api.load("bay-free"), carla=parking_server.address)
    assert (result.passed, result.outcome, result.fallback.refuges_skipped) == (True, "shoulder_stop", 1)
    assert "a build from source" in result.warnings[0]
    assert "scenery: 2." in result.warnings[1]


def test_a_contact_names_the_parked_car(parking_server):
    setup = WorldSetup(load_map(find_map("town", map_folders([]))), Pose(224.0, -4.9, 0.0))
    with closing(CarlaWorld(setup, parking_server.address)) as world:
        world.start(scene())
        truths = [world.step(Command(throttle=0.7), scene())[0] for _ in range(50)]
    (hit,) = {id for truth in truths for id in truth.contacts}
    assert hit >= FIRST_SCENERY_ID
    assert [row[X] for row in truths[-1].road_users if row[ID] == hit] == [231]
