"""The unmodified client against `layby serve`: maps, time, lights and signs."""

import re
import subprocess
import sys
from itertools import groupby

import pytest

from tests.worlds.roads import CROSSING, opendrive, road
from tests.worlds.serving import ROOT

carla = pytest.importorskip("carla")


def test_the_map_and_its_spawn_points(session):
    town = session.world.get_map()
    assert (town.name, town.to_opendrive()) == ("Carla/Maps/crossing", CROSSING)
    assert len(town.get_spawn_points()) > 20
    for point in town.get_spawn_points():
        lane = town.get_waypoint(point.location).transform
        assert point.location.distance(lane.location) == pytest.approx(0.6, abs=0.01)
        assert point.get_forward_vector().dot(lane.get_forward_vector()) > 0.999
        session.world.spawn_actor(session.library.find("vehicle.audi.tt"), point)


def test_loading_a_map_clears_the_world_for_every_client(session, server):
    session.car()
    other = server.client().get_world()
    other.get_map()
    assert "/Game/Carla/Maps/town" in session.client.get_available_maps()
    world = session.client.load_world("town")
    other.wait_for_tick()
    assert world.get_map().name == other.get_map().name == "Carla/Maps/town"
    assert not world.get_actors().filter("vehicle.*")
    assert not world.get_settings().synchronous_mode


def test_a_world_is_generated_from_opendrive_and_a_bad_one_changes_nothing(session):
    text = opendrive(road(length=77))
    assert session.client.generate_opendrive_world(text, reset_settings=False).get_map().to_opendrive() == text
    with pytest.raises(RuntimeError, match="not XML"):
        session.client.generate_opendrive_world("a road")
    with pytest.raises(RuntimeError, match="Map 'twn' not found"):
        session.client.load_world("twn")
    assert session.client.get_world().get_settings().synchronous_mode
    assert session.client.reload_world().get_map().to_opendrive() == text


def test_it_waits_for_ticks_only_in_synchronous_mode(session):
    world = session.world
    frames = session.run(0.1)
    assert (world.get_snapshot().frame, world.get_snapshot().delta_seconds) == (frames[0] + 1, pytest.approx(0.05))
    with pytest.raises(RuntimeError, match="time-out"):
        world.wait_for_tick(0.2)
    world.apply_settings(carla.WorldSettings())
    assert world.wait_for_tick().frame < world.wait_for_tick().frame


def test_weather_is_kept(session):
    session.world.set_weather(carla.WeatherParameters.HardRainNoon)
    assert session.world.get_weather() == carla.WeatherParameters.HardRainNoon


def test_the_lights_of_a_junction_take_turns(session):
    world = session.client.load_world("town", reset_settings=False)
    world.tick()  # until a state has arrived, the client knows no actors
    group = world.get_actors().filter("traffic.traffic_light")[0].get_group_traffic_lights()
    for light in group:
        light.set_green_time(1.0)
        light.set_yellow_time(0.5)
    seen = []
    for _ in range(160):
        world.tick()
        seen.append(
            sorted({(light.get_pole_index(), str(light.state)) for light in group} - {(n, "Red") for n in range(4)})
        )
    stages = [(stage, len(list(ticks))) for stage, ticks in groupby(seen)]
    assert stages[1:5] == [([(0, "Yellow")], 10), ([], 40), ([(1, "Green")], 20), ([(1, "Yellow")], 10)]


def test_a_light_can_be_set_and_holds_the_car_in_its_trigger_box(session):
    session.run(0.05)
    light = session.world.get_traffic_light_from_opendrive_id("7")
    [stop] = light.get_stop_waypoints()
    assert (stop.lane_id, stop.transform.location.x) == (-1, pytest.approx(98, abs=2))
    near, far = session.car(stop.transform.location.x - 2), session.car(70)
    light.set_state(carla.TrafficLightState.Red)
    light.freeze(True)
    session.run(16)
    assert (near.get_traffic_light().id, near.get_traffic_light_state()) == (light.id, carla.TrafficLightState.Red)
    assert (far.is_at_traffic_light(), far.get_traffic_light_state()) == (False, carla.TrafficLightState.Green)
    assert far.get_speed_limit() == pytest.approx(60)


def test_a_stop_sign_has_its_trigger_box_on_its_lane(session):
    session.run(0.05)
    [sign] = session.world.get_actors().filter("traffic.stop")
    assert sign.trigger_volume.contains(carla.Location(298.5, 1.75, 0.5), sign.get_transform())
    assert not sign.trigger_volume.contains(carla.Location(298.5, -1.75, 0.5), sign.get_transform())


def test_what_is_not_offered_says_so(session):
    with pytest.raises(RuntimeError, match="does not offer start_recorder"):
        session.client.start_recorder("run.log")
    with pytest.raises(IndexError, match="not found"):
        session.library.find("sensor.other.radar")
    spawn = carla.command.SpawnActor(session.library.find("vehicle.audi.tt"), session.at(10, 1.75))
    [response] = session.client.apply_batch_sync(
        [spawn.then(carla.command.SetAutopilot(carla.command.FutureActor, True))]
    )
    assert "no autopilot" in response.error
    with pytest.raises(RuntimeError, match="no autopilot"):
        session.car().set_autopilot(True)


def test_the_example_script_drives_a_car(server):
    server.client().load_world("town")
    script = [sys.executable, ROOT / "examples" / "carla_drive.py", "--port", str(server.port), "--seconds", "15"]
    report = subprocess.run(script, capture_output=True, text=True, check=True, timeout=120).stdout
    distance, widest = map(float, re.fullmatch(r"Drove (\d+) m .* at most ([\d.]+) m .*\n", report).groups())
    assert distance > 90
    assert widest < 0.5
