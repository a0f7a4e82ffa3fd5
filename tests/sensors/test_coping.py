"""Perception with sensors that are healthy but imperfect."""

import math

import numpy as np
import pytest

from controllers.vehicle import Command
from routes.buildings import Building
from sensors.lights import LightMemory
from sensors.perception import Demand
from sensors.readings import Weather
from sensors.road_users import X, Y
from tests.sensors.rig import Rig
from tests.worlds.roads import RIGHT_LANE, scene, user


def test_a_late_list_puts_a_car_where_it_is_now_even_in_a_bend(bend):
    lane = bend.lanes[bend.locate(5.0, RIGHT_LANE).lane].path

    def leader(t):
        x, y, yaw = lane.pose_at(60 + 20 * t)
        return [user(1, x, y, yaw=yaw, speed=20.0)]

    rig = Rig(bend, 20.0, traffic=leader, sensors={"objects": {"latency": 0.3}}).run(2)
    for _ in rig.drive(5):
        (track,) = rig.perception.tracks
        assert math.dist(track[[X, Y]], rig.truth.road_users[0, [X, Y]]) < 0.6
    assert rig.found == {}


def test_few_ghosts_become_tracks_and_none_stays(straight):
    rig, ids, listed = Rig(straight, 10.0, sensors={"objects": {"ghosts_per_minute": 120}}), [], 0
    for _ in rig.drive(50):
        ids += rig.perception.tracks[:, 0].tolist()
        listed += len(rig.readings.objects.objects)
    assert listed > 150  # of about 100 ghosts
    assert len(set(ids)) <= 5 and all(ids.count(number) < 25 for number in ids)
    assert rig.found == {}


@pytest.mark.parametrize(("faults", "after"), [([], 0.15), ([{"kind": "lidar_blackout"}], 0.45)])
def test_a_newcomer_is_trusted_sooner_where_the_lidar_sees_it_too(straight, faults, after):
    def traffic(t):
        return [user(1, 40.0, RIGHT_LANE)] * (t > 0.99)

    rig = Rig(straight, 0.0, faults, traffic=traffic, sensors={"objects": {"miss_rate": 0}})
    assert next(rig.truth.t for _ in rig.drive(3) if len(rig.perception.tracks)) == pytest.approx(1 + after)


def test_a_standing_car_is_remembered_behind_a_building(straight):
    house = Building(np.array([(30, 4), (60, 4), (60, 12), (30, 12)], float))
    rig = Rig(straight.with_additions(buildings=[house]), 8.0, traffic=lambda t: [user(1, 40, 30)]).run(5)
    assert (len(rig.readings.objects.objects), len(rig.perception.tracks)) == (0, 1)


@pytest.mark.parametrize("weather", [Weather(0.0, "gravel"), Weather(1.0, "gravel"), Weather(0.5, "cobbles")], ids=str)
def test_the_grip_is_learnt_from_a_slip_which_is_not_blamed_on_the_brakes(straight, weather):
    rig = Rig(straight, 16.0, weather=weather).run(2)
    assert rig.perception.grip > 1.2 * weather.grip
    rig.pedals = {"throttle": 0.0, "brake": 1.0}
    assert rig.run(4).perception.grip == pytest.approx(weather.grip, rel=0.12)
    assert rig.found == {}


def test_a_colour_outlasts_a_glitch_but_not_an_amber_phase():
    lights = LightMemory()
    lights.update(0.0, {"7": "green"})
    lights.update(0.5, {"7": "unknown"})
    assert (lights.colour("7"), lights.colour("8")) == ("green", "unknown")
    lights.update(1.5, {})
    assert lights.colour("7") == "unknown"


@pytest.mark.parametrize("faults", [[], [{"kind": "gnss_loss"}]], ids=["with GNSS", "without"])
def test_the_pose_follows_a_car_that_reverses_round_a_corner(straight, faults):
    rig = Rig(straight, 0.0, faults, start=straight.locate(100.0, RIGHT_LANE))
    for _ in range(160):
        rig.demand = Demand(0.15, 0.0, 0.3 * rig.vehicle.max_steer)
        rig._sense(*rig.world.step(Command(0.15, 0.0, 0.3, reverse=True), scene()))
        assert math.hypot(*rig.error[:2]) < 0.25
    assert rig.truth.speed > 2 and rig.truth.pose.yaw < -0.5
    assert rig.perception.estimate.speed == pytest.approx(-rig.truth.speed, abs=0.1)
    assert set(rig.found) <= {"gnss_lost"} if faults else not rig.found
