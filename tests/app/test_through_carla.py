"""Whole runs through the real CARLA client, against `layby serve`."""

import json
import math
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

from app import api
from tests.worlds.serving import LAYBY, serving, state_of

pytest.importorskip("carla")

CASES = ["bay-free", "bay-occupied"]
OTHER_CARS = {
    "heavy": {"vehicle.mass": 2080.0, "vehicle.max_steer_deg": 70.0, "vehicle.lag": 0.15},
    "light": {"vehicle.mass": 1120.0, "vehicle.max_steer_deg": 35.0, "vehicle.lag": 0.15},
}


@pytest.fixture(scope="module")
def server():
    with serving("town", "--no-first-state") as served:
        yield served


def drive(scenario, carla=None, **options):
    with api.Simulation(api.load(scenario, carla=carla, **options), carla, record=False) as run:
        result = run.run()
    assert (result.violations, result.passed, result.world) == ([], True, "carla" if carla else "builtin")
    return result.outcome, run.truth.pose[:2]


@pytest.mark.parametrize("case", CASES)
def test_the_reference_cases_end_within_a_metre_of_the_built_in_world_and_other_cars_pass_too(cases, test_data, case):
    scenario, maps = cases / f"{case}.toml", [test_data / "maps"]
    _, here = drive(scenario, maps=maps)
    with serving("Town10HD", "--maps", *maps) as served:
        before = state_of(served)
        outcome, there = drive(scenario, served.address)
        assert state_of(served) == before
    assert outcome == "shoulder_stop"
    assert math.dist(here, there) < 1
    for overrides in OTHER_CARS.values():
        outcome, stop = drive(scenario, maps=maps, overrides=overrides)
        assert outcome == "shoulder_stop"
        assert math.dist(here, stop) < 5


@pytest.mark.parametrize("scenario", ["overtake", "stop-sign"])
def test_everyday_driving(server, scenario):
    assert drive(scenario, server.address)[0] == "arrived"


def test_a_failed_run_leaves_the_server_as_it_was(server):
    server.client().load_world("town")
    before = state_of(server)
    result = api.run(api.load("stop-sign", {"duration": 1.0}), carla=server.address)
    assert not result.passed
    assert state_of(server) == before


def is_in_traffic_and_driving(world):
    """It also drives to measure its pedals, but the others come only with the run."""
    cars = world.get_actors().filter("vehicle.*")
    return len(cars) > 1 and any(car.get_control().throttle for car in cars.filter("vehicle.lincoln.*"))


@contextmanager
def under_way(served, out):
    """`layby run` in a process of its own, once its car moves."""
    command = [*LAYBY, "run", "demo", "--carla", served.address, "--out", out]
    world = served.client().get_world()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not is_in_traffic_and_driving(world):
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.05)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_server_as_it_was(server, tmp_path, interruption):
    server.client().load_world("town")
    before = state_of(server)
    with under_way(server, tmp_path) as process:
        process.send_signal(interruption)
        assert process.wait(60) == 128 + interruption
    assert state_of(server) == before


def test_a_server_that_dies_is_exit_code_3_with_the_run_so_far_saved(tmp_path):
    with serving("town") as served, under_way(served, tmp_path) as process:
        served.process.kill()
        assert process.wait(60) == 3
        assert f"The CARLA server at {served.address} was lost" in process.stderr.read()
    assert json.loads((tmp_path / "result.json").read_text())["outcome"] == "aborted"
    assert len(api.open_run(tmp_path).trace["t"]) > 0


def test_the_same_traffic_drives_in_carla_with_vans_and_trucks(server):
    keys = {"traffic": {"vehicles": 20, "manner": "pushy"}, "duration": 3.0}
    scenes = []
    for address in (None, server.address):
        with api.Simulation(api.load("demo", keys), address, record=False) as run:
            onlooker = server.client().get_world()  # it learns of actors from the ticks that follow
            run.run()
            scenes.append(run.director.stage.road_users)
            models = {actor.type_id for actor in onlooker.get_actors()}
    assert scenes[1][:15] == pytest.approx(scenes[0][:15], abs=0.5)  # where the last ones came in depends on our car
    assert {"vehicle.mercedes.sprinter", "vehicle.carlamotors.european_hgv", "vehicle.mercedes.coupe_2020"} <= models
