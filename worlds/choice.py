"""Which world a run takes place in."""

from collections.abc import Callable
from functools import partial

from worlds.builtin.world import BuiltinWorld
from worlds.carla.towns import fetch_town
from worlds.carla.world import CarlaWorld
from worlds.settings import WorldSetup
from worlds.world import World


def town_fetcher(carla: str | None) -> Callable[[str], str] | None:
    """What gets a town's OpenDRIVE from the server, if there is one."""
    return None if carla is None else partial(fetch_town, carla)


def make_world(setup: WorldSetup, carla: str | None = None) -> World:
    """`carla` is the HOST[:PORT] of a server; without it, the built-in world."""
    if carla is not None:
        setup.road_map.require_lanes("a CARLA server")
    return BuiltinWorld(setup) if carla is None else CarlaWorld(setup, carla)
