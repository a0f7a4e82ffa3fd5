"""The unmodified client against `layby serve`: generated worlds, and the scenery of stock towns."""

import math
from contextlib import closing

import numpy as np
import pytest

from tests.worlds.roads import CROSSING, opendrive, road
from tests.worlds.server.conftest import Session
from tests.worlds.serving import serving
from worlds.server.generated.mesh import Recipe, build_mesh

carla = pytest.importorskip("carla")

CAR = carla.CityObjectLabel.Car


def with_lane(kind, *widths, **shape):
    """A road with a further lane on its right, whose width changes at these stations."""
    records = "".join(f'<width sOffset="{s}" a="{width}" b="0" c="0" d="0"/>' for s, width in widths)
    return opendrive(road(**shape).replace("</right>", f'<lane id="-2" type="{kind}">{records}</lane></right>'))


BAY = with_lane("parking", (0, 0), (110, 3), (140, 0))


def generate(session, text, **parameters):
    recipe = carla.OpendriveGenerationParameters(**{"wall_height": 0.0, **parameters})
    session.world = session.client.generate_opendrive_world(text, recipe, False)


def scan_from(session, car):
    """The returns in the world's frame."""
    scans = session.listen("lidar.ray_cast", car, session.at(z=2.4), range=30, rotation_frequency=20)
    session.run(0.05)
    scan = scans.get(timeout=10)
    points = np.frombuffer(scan.raw_data, np.float32).reshape(-1, 4).copy()
    points[:, 3] = 1
    return (points @ np.array(scan.transform.get_matrix()).T)[:, :3]


def hits(events):
    first = events.get(timeout=10).other_actor
    return first.id, first.type_id


@pytest.mark.parametrize(("max_road_length", "stands"), [(50.0, False), (5.0, True)])
def test_a_bay_on_a_straight_is_there_only_if_the_pieces_are_short(session, max_road_length, stands):
    generate(session, BAY, max_road_length=max_road_length, vertex_distance=0.5)
    car = session.mkz(125, 5, 0.3)
    session.run(1.5)
    assert car.get_location().z == 0 if stands else car.get_location().z < -5


def test_a_bend_is_sampled_at_the_vertex_distance():
    quads = build_mesh(opendrive(road(length=30, curvature=0.05)), Recipe(vertex_distance=4.0)).quads
    on_the_centre_line = quads[: len(quads) // 2, 3]
    assert np.arctan2(on_the_centre_line[:, 0], 20 - on_the_centre_line[:, 1]) * 20 == pytest.approx(range(0, 30, 4))


def test_the_lidar_sees_lanes_and_a_raised_pavement_and_nothing_beyond(session):
    generate(session, with_lane("sidewalk", (0, 2)))
    _, y, z = scan_from(session, session.mkz()).T
    assert -3.501 < y.min() < -3.3 and 5.3 < y.max() < 5.501
    assert z[y > 3.51] == pytest.approx(0.1524, abs=1e-3)
    assert z[y < 0.5] == pytest.approx(0, abs=1e-3)


def test_a_car_mounts_the_pavement_drags_on_the_edge_and_falls(session):
    generate(session, with_lane("sidewalk", (0, 3)))
    car = session.mkz(yaw=10)
    events = session.listen("other.collision", car)
    car.enable_constant_velocity(carla.Vector3D(5, 0, 0))
    session.run(0.5)
    assert events.empty()
    session.run(1.5)
    assert hits(events) == (0, "static.unknown")
    assert car.get_transform().rotation.roll < -4
    session.run(2.0)
    assert car.get_location().z == pytest.approx(0.1524)
    session.run(3.5)
    assert car.get_location().z < -3


@pytest.mark.parametrize(("generated", "name"), [(True, "static.unknown"), (False, "static.road")])
def test_only_a_hard_landing_is_a_collision_with_the_road(session, generated, name):
    if generated:
        generate(session, CROSSING)
    gentle, hard = (session.listen("other.collision", session.mkz(x, z=z)) for x, z in ((120, 0.6), (140, 1.5)))
    session.run(1.0)
    assert hits(hard) == (0, name)
    assert gentle.empty()


def test_by_default_walls_fence_the_road(session):
    generate(session, opendrive(road()), wall_height=1.0)
    car = session.mkz(y=0, yaw=90)
    _, y, z = scan_from(session, car).T
    assert z[y < -3.4].max() == pytest.approx(1, abs=0.05)
    events = session.listen("other.collision", car)
    session.drive(session.in_gear(car), 2, 0.6)
    assert hits(events) == (0, "static.unknown")
    assert car.get_location().y == pytest.approx(3.5 - 4.89 / 2, abs=0.05)


def test_a_generated_road_has_no_paint(session):
    generate(session, CROSSING)
    pictures = session.listen("camera.rgb", None, session.at(120, 0, 10, pitch=-90), image_size_x=200, image_size_y=100)
    session.run(0.05)
    picture = pictures.get(timeout=10)
    blue = np.frombuffer(picture.raw_data, np.uint8).reshape(100, 200, 4)[:, :, 0]
    assert blue.max() < 100
    assert np.count_nonzero(blue[10] > 80) == pytest.approx(70, abs=2)


def test_on_a_slope_a_car_pitches_with_the_road_and_rolls_back_in_neutral(session):
    generate(session, opendrive(road(slope=0.08)))
    car = session.mkz(100, z=8.3)
    session.drive(car, 3, brake=1.0)
    assert car.get_transform().rotation.pitch == pytest.approx(math.degrees(math.atan(0.08)), abs=0.5)
    assert session.drive(car, 2.1)[-1][0] == pytest.approx(-2 * 9.81 * (0.08 - 0.012), abs=0.1)


def test_a_mesh_that_cannot_be_built_is_refused(session):
    with pytest.raises(RuntimeError, match=r"at least 0\.01"):
        generate(session, CROSSING, vertex_distance=0.0)
    with pytest.raises(RuntimeError, match="Raise vertex_distance"):
        generate(session, opendrive(road(length=5000)), vertex_distance=0.01)


@pytest.fixture(scope="module")
def parking_server(crossing_file):
    options = ("--parked-car", "130,1.75", "--parked-car", "-20,30,45", "--server-version", "294096eb1-dirty")
    with serving(crossing_file, *options) as served:
        yield served


@pytest.fixture
def town(parking_server):
    parking_server.client().load_world("crossing_Opt")
    with closing(Session(parking_server)) as session:
        yield session


def test_the_server_calls_itself_what_it_was_told(town):
    assert town.client.get_server_version() == "294096eb1-dirty"


def test_parked_cars_are_seen_solid_and_listed_but_no_actors(town):
    assert not town.world.get_actors().filter("vehicle.*")
    places = [(box.location.x, box.location.y, box.rotation.yaw) for box in town.world.get_level_bbs(CAR)]
    assert places == [(130, 1.75, 0), (-20, 30, 45)]
    assert not town.world.get_level_bbs(carla.CityObjectLabel.Truck)
    with pytest.raises(RuntimeError, match="collision at spawn"):
        town.mkz(131)
    car = town.mkz()
    assert (len(town.world.get_level_bbs(CAR)), len(town.world.get_environment_objects(CAR))) == (3, 2)
    x, _, z = scan_from(town, car).T
    assert x[(z > 0.1) & (x > 124)].min() == pytest.approx(130 - 4.6 / 2, abs=0.1)
    events = town.listen("other.collision", car)
    town.drive(town.in_gear(car), 3, 0.7)
    assert hits(events) == (0, "static.car")
    assert car.get_location().x < 125.4


def test_parked_cars_can_be_switched_off_or_unloaded_and_belong_to_their_town(town):
    world, layer = town.world, carla.MapLayer.ParkedVehicles
    first, _ = world.get_environment_objects(CAR)
    world.enable_environment_objects({first.id}, False)
    town.client.apply_batch_sync([carla.command.DestroyActor(town.mkz(130))])
    world.unload_map_layer(layer)
    assert not world.get_level_bbs(CAR)
    world.load_map_layer(layer)
    assert len(world.get_level_bbs(CAR)) == 2
    assert not town.client.load_world("crossing_Opt", True, carla.MapLayer.Ground).get_level_bbs(CAR)
    assert len(town.client.load_world("crossing", True, carla.MapLayer.Ground).get_level_bbs(CAR)) == 2
    assert not town.client.generate_opendrive_world(CROSSING).get_level_bbs(carla.CityObjectLabel.Any)
