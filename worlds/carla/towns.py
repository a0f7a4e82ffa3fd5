"""Getting the server onto the right map. Nothing here changes its settings."""

from contextlib import closing
from typing import Any

from routes.road_map import RoadMap
from statecharts.files.errors import InputError, suggest
from worlds.carla.link import Link, require_client

_UNREADABLE = (IndexError, ValueError)  # what the exceptions of the client's C++ reader become


def fetch_town(address: str, name: str) -> str:
    """The OpenDRIVE text of one of the server's towns, which is loaded unless it is the current one."""
    with closing(Link(address)) as link, link.talking():
        current = _map_of(link.client.get_world())
        if current and _plain(current.name) == _plain(name):
            return str(current.to_opendrive())
        if world := _load(link, name):
            return str(world.get_map().to_opendrive())
        towns = sorted({town.rpartition("/")[2] for town in link.client.get_available_maps()})
        raise InputError(
            f"The map '{name}' is in no folder here, nor on the server at {link.address}.{suggest(name, towns)} "
            f"Name its folder with --maps, or choose one of the server's: {', '.join(towns)}."
        )


def enter_town(link: Link, road_map: RoadMap) -> Any:
    """The server's world on this map: the present one, else a town of its own, else one generated from the file."""
    world = link.client.get_world()
    current = _map_of(world)
    if current and _shows(current, road_map):
        return world
    _check_readable(road_map)
    if not current or _plain(current.name) != _plain(road_map.name):
        world = _load(link, road_map.name)
        if world and _shows(world.get_map(), road_map):
            return world
    # CARLA would fence the roads with walls, which the lidar would take for obstacles.
    parameters = require_client().OpendriveGenerationParameters(wall_height=0.0, enable_pedestrian_navigation=False)
    return link.patiently(lambda: link.client.generate_opendrive_world(road_map.opendrive, parameters, False))


def _map_of(world: Any) -> Any:
    """None where the server holds a map that the client cannot read."""
    try:
        return world.get_map()
    except _UNREADABLE:
        return None


def _check_readable(road_map: RoadMap) -> None:
    try:
        require_client().Map(road_map.name, road_map.opendrive)
    except (*_UNREADABLE, RuntimeError):
        raise InputError(
            f"CARLA's own OpenDRIVE reader fails on the map {road_map.name}, as it can on direct junctions. "
            "Choose another map, or leave out --carla."
        ) from None


def _load(link: Link, name: str) -> Any:
    """None where the server has no such town."""
    towns = [town.rpartition("/")[2] for town in link.client.get_available_maps()]
    matches = sorted((town for town in towns if _plain(town) == _plain(name)), key=lambda town: town != name)
    return link.patiently(lambda: link.client.load_world(matches[0], False)) if matches else None


def _plain(name: str) -> str:
    return name.rpartition("/")[2].lower().removesuffix("_opt")


def _shows(carla_map: Any, road_map: RoadMap) -> bool:
    return bool(carla_map.to_opendrive().lstrip("\ufeff").split() == road_map.opendrive.split())
