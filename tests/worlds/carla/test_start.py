"""Getting CARLA's car going, and keeping it going."""

from contextlib import closing

import pytest

from controllers.pedals.model import PedalModel
from controllers.vehicle import Command
from routes.geometry import KMH, Pose
from routes.opendrive.reader import parse_opendrive
from tests.worlds.roads import CROSSING, RIGHT_LANE, scene
from worlds.carla import run_warnings
from worlds.carla.world import CarlaWorld
from worlds.settings import VehicleSettings, WorldSetup

pytest.importorskip("carla")

ROAD_MAP = parse_opendrive(CROSSING, "crossing")
START = Pose(120.0, RIGHT_LANE, 0.0)


def world_at(server, speed=0.0, **vehicle):
    return closing(
        CarlaWorld(WorldSetup(ROAD_MAP, START, 0.0, speed, vehicle=VehicleSettings(**vehicle)), server.address)
    )


def coast_on(world, truth, steps, setting):
    """The speeds under the pedals that should keep the speed."""
    model = PedalModel(world.vehicle.pedals)
    command = Command(*model.pedals(0.0, truth.speed, truth.gear))
    return [world.step(command, setting)[0].speed for _ in range(steps)]


@pytest.mark.parametrize("surface", ["asphalt", "snow"], ids=["as spawned", "with new physics"])
def test_it_starts_in_first_gear_and_moves_off_at_once(server, surface):
    setting = scene(surface=surface)
    with world_at(server) as world:
        assert world.start(setting)[0].gear == 1
        assert [world.step(Command(throttle=0.8), setting)[0].speed for _ in range(10)][-1] > 0.5


@pytest.mark.parametrize(("kmh", "gear"), [(10, 1), (50, 3), (100, 5)])
def test_a_rolling_start_keeps_its_speed_in_the_right_gear(server, kmh, gear):
    with world_at(server, kmh * KMH) as world:
        truth, _ = world.start(scene())
        assert (truth.pose.x, truth.gear) == (pytest.approx(START.x, abs=0.1), gear)
        assert coast_on(world, truth, 20, scene()) == pytest.approx([kmh * KMH] * 20, abs=0.3)


def test_a_change_of_weather_does_not_stop_a_moving_car_and_is_warned_of(server):
    with world_at(server, 10.0) as world:
        truth, _ = world.start(scene())
        assert world.warnings == []
        assert min(coast_on(world, truth, 10, scene(rain=1.0, surface="snow"))) > 9.7
    assert world.warnings == [run_warnings.GRIP_STAYS]
