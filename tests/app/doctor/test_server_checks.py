"""Each check of a server holds on `layby serve`, and finds a server that breaks its assumption."""

import json
import signal
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from app.doctor import server as examining
from tests.app.doctor.flawed_server import FLAWS
from tests.worlds.roads import CROSSING, map_of, road
from tests.worlds.serving import LAYBY, serving, state_of
from worlds.carla.link import Link
from worlds.settings import VehicleSettings

carla = pytest.importorskip("carla")

from app.doctor.trial_drive import trial_drive  # noqa: E402
from worlds.carla.checkup.round import PROBES, looking, tidiness, try_each, visiting  # noqa: E402

BY_NAME = {probe.name: probe for probe in (*PROBES, trial_drive, tidiness)}
FOUND_IN_THE_WORLD = {"road_map", "other_clients", "parked_cars", "lidar_mount", "bays"}


@pytest.fixture(scope="module")
def flawed_server(tmp_path_factory):
    path = tmp_path_factory.mktemp("maps") / "crossing.xodr"
    path.write_text(CROSSING)
    program = [sys.executable, "-m", "tests.app.doctor.flawed_server"]
    with serving(path, "--no-first-state", "--parked-car", "20,1.75", program=program) as served:
        yield served


@pytest.fixture
def server(flawed_server):
    """Sound again, and without its parked car."""
    client = flawed_server.client()
    client.show_recorder_file_info("", False)
    client.load_world("crossing_Opt", True, carla.MapLayer.Ground)
    return flawed_server


@contextmanager
def visit_to(server, **vehicle):
    with closing(Link(server.address)) as link, visiting(link, VehicleSettings(**vehicle)) as visit:
        yield visit


def check(name, visit):
    return BY_NAME[name].judge(looking(BY_NAME[name], visit))


def doctor(address, *options):
    finished = subprocess.run([*LAYBY, "doctor", "--carla", address, *options], capture_output=True, text=True)
    assert "Traceback" not in finished.stderr
    return finished


def test_all_holds_on_a_sound_server_which_is_left_as_it_was(server):
    world = server.client().get_world()
    world.apply_settings(carla.WorldSettings(fixed_delta_seconds=0.02))
    before = state_of(server)
    finished = doctor(server.address, "--json")
    report = json.loads(finished.stdout)
    assert (finished.returncode, report["passed"], report["carla"]) == (0, True, server.address)
    checks = {each["name"]: each for each in report["checks"]}
    assert {name: checks[name]["status"] for name in BY_NAME} == dict.fromkeys(BY_NAME, "held") | {"bays": "skipped"}
    assert checks["body"]["data"]["physics"]["mass"] == 1696
    assert checks["brakes"]["data"]["grab_speed"] == pytest.approx(1, abs=0.2)
    assert (state_of(server), server.client().get_world().id) == (before, world.id)


def test_every_check_is_made_to_fail_here():
    assert FLAWS.keys() | FOUND_IN_THE_WORLD == BY_NAME.keys()


@pytest.mark.parametrize("name", [probe.name for probe in PROBES if probe.name in FLAWS])
def test_a_flaw_of_the_server_is_found(server, name):
    with visit_to(server) as visit:
        assert visit.pedals  # measured while it is sound
        server.client().show_recorder_file_info(name, False)
        found = check(name, visit)
    assert found.status == ("note" if BY_NAME[name].weight == "note" else "failed"), found
    assert found.advice
    assert "Error" not in found.found


@pytest.mark.parametrize(
    ("name", "status", "words"), [("trial_drive", "failed", "propulsion_lost"), ("tidiness", "note", "vehicle.lincoln")]
)
def test_a_flaw_is_found_after_the_world_is_given_back(server, name, status, words):
    with visit_to(server) as visit:
        assert visit.pedals
        server.client().show_recorder_file_info(name, False)
        check("body", visit)
    found = check(name, visit)
    assert (found.status, words in found.found) == (status, True), found


def test_what_is_amiss_in_the_world_is_noted(server):
    world = server.client().load_world("crossing")
    world.spawn_actor(world.get_blueprint_library().find("static.prop.barrel"), carla.Transform())
    with visit_to(server, blueprint="vehicle.mitsubishi.fusorosa") as visit:
        found = [check(name, visit) for name in ("other_clients", "parked_cars", "lidar_mount")]
    assert [each.status for each in found] == ["note"] * 3
    assert "1 in the middle of a lane" in found[1].found
    assert "z = 4.8" in found[2].advice


def test_a_tall_vehicle_is_tried_with_a_lidar_that_sees_the_road(server):
    with visit_to(server, blueprint="vehicle.mitsubishi.fusorosa") as visit:
        assert [check(name, visit).status for name in ("lidar", "road_users")] == ["held"] * 2


@pytest.mark.parametrize(("max_road_length", "status"), [(50.0, "note"), (2.0, "held")])
def test_a_bay_that_was_generated_too_coarsely_is_noted(server, max_road_length, status):
    widths = "".join(f'<width sOffset="{s}" a="{a}" b="0" c="0" d="0"/>' for s, a in ((0, 0), (110, 3), (140, 0)))
    text = map_of(road().replace("</right>", f'<lane id="-2" type="parking">{widths}</lane></right>')).opendrive
    server.client().generate_opendrive_world(text, carla.OpendriveGenerationParameters(1.0, max_road_length, 0.0))
    with visit_to(server) as visit:
        assert check("bays", visit).status == status


def test_after_a_map_that_is_read_otherwise_no_car_is_tried(server):
    with visit_to(server) as visit:
        visit.road_map = map_of(road(y=2.0))
        statuses = [each.status for each in try_each(visit, PROBES, lambda _: None)]
    assert statuses == ["held", "failed"] + ["skipped"] * (len(PROBES) - 2)


def test_a_failed_check_is_exit_code_1_with_what_to_do(server):
    server.client().show_recorder_file_info("clock", False)
    finished = doctor(server.address)
    assert finished.returncode == 1
    assert "FAILED  clock" in finished.stdout
    assert "Close other clients that tick" in finished.stdout
    assert finished.stdout.endswith("Runs would fail.\n")


def test_ctrl_c_leaves_the_server_as_it_was(server):
    before = state_of(server)
    with subprocess.Popen([*LAYBY, "doctor", "--carla", server.address], stdout=subprocess.PIPE, text=True) as process:
        assert any("rolling_road" in line for line in process.stdout)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert state_of(server) == before


def test_a_client_that_aborts_is_a_finding_and_the_server_is_tidied(server, monkeypatch):
    aborting = (
        "import os, sys, app.doctor.examiner as examiner, worlds.carla.ego as ego;"
        "ego.Ego.show_lamps = lambda *_: os._exit(134); examiner.main(*sys.argv[1:])"
    )
    monkeypatch.setattr(examining, "EXAMINER", (sys.executable, "-c", aborting))
    before = state_of(server)
    *_, last = examining.check_server(server.address, None, (), print)
    assert (last.name, last.status, last.found) == ("client", "failed", "it ended during 'lamps'")
    assert state_of(server) == before


def test_an_older_server_fails_with_the_way_out():
    with serving("lane", "--server-version", "0.9.15") as served:
        (found,) = examining.check_server(served.address, None, (), print)
    assert (found.name, found.status) == ("version", "failed")
    assert "build the client from CARLA's 0.9.15 source" in found.advice
