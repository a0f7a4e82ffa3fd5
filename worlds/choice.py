"""Which world a run takes place in."""

from worlds.builtin.world import BuiltinWorld
from worlds.carla.world import CarlaWorld
from worlds.settings import WorldSetup
from worlds.world import World


def make_world(setup: WorldSetup, carla: str | None = None) -> World:
    """`carla` is the HOST[:PORT] of a server; without it, the built-in world."""
    return BuiltinWorld(setup) if carla is None else CarlaWorld(setup, carla)
