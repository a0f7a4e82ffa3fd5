"""The calls about the world as a whole. Each public method is the call of that name."""

from typing import Any

from routes.map_files import load_map
from routes.opendrive.reader import parse_opendrive
from statecharts.files.errors import suggest
from worlds.server import blueprints
from worlds.server.rpc import Refusal
from worlds.server.signals import GREEN, RED, UNKNOWN, YELLOW, TrafficLight
from worlds.server.simulator import CLEAR_NOON, Simulator
from worlds.server.wire import number

VERSION = "0.9.16"
GENERATED_MAP = "OpenDriveMap"


class WorldCalls:
    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator

    def version(self) -> str:
        return VERSION

    def get_episode_info(self) -> list[Any]:
        return [self._simulator.episode.id, [self._simulator.state_stream.token]]

    def get_sensor_token(self, stream_id: int) -> list[bytes]:
        stream = self._simulator.streams.by_id.get(stream_id)
        if stream is None:
            raise Refusal("the sensor has been destroyed")
        if stream is self._simulator.state_stream:
            stream.expect_joiner()
        else:
            stream.expect_listener()
        return [stream.token]

    def get_episode_settings(self) -> Any:
        return self._simulator.settings

    def set_episode_settings(self, settings: Any) -> int:
        self._simulator.apply_settings(settings)
        return self._simulator.frame

    def tick_cue(self) -> int:
        return self._simulator.tick()

    def get_map_info(self) -> list[Any]:
        episode = self._simulator.episode
        return [f"Carla/Maps/{episode.road_map.name}", [point.encode() for point in episode.spawn_points()]]

    def get_map_data(self) -> str:
        return self._simulator.episode.road_map.opendrive

    def get_available_maps(self) -> list[str]:
        return [f"/Game/Carla/Maps/{name}" for name in self._simulator.towns]

    def copy_opendrive_to_file(self, text: str, parameters: Any) -> None:
        self._simulator.uploaded_opendrive = str(text)

    def load_new_episode(self, path: str, reset_settings: bool, layers: int) -> None:
        simulator, name = self._simulator, path.rpartition("/")[2]
        towns = {town.removesuffix("_Opt"): file for town, file in simulator.towns.items()} | dict(simulator.towns)
        if name == GENERATED_MAP:
            road_map = parse_opendrive(simulator.uploaded_opendrive, GENERATED_MAP)
        elif not name:
            road_map = simulator.episode.road_map
        elif file := towns.get(name) or towns.get(name.removesuffix("_Opt")):
            road_map = load_map(file)
        else:
            raise Refusal(f"Map '{name}' not found.{suggest(name[:100], simulator.towns)}")
        simulator.load(road_map, bool(reset_settings))

    def get_weather_parameters(self) -> Any:
        return self._simulator.weather

    def set_weather_parameters(self, weather: Any) -> None:
        self._simulator.weather = tuple(number(value) for value, _ in zip(weather, CLEAR_NOON, strict=True))

    def get_actor_definitions(self) -> list[Any]:
        return blueprints.definitions()

    def get_spectator(self) -> list[Any]:
        return self._simulator.episode.spectator.encode()

    def set_traffic_light_state(self, id: int, state: int) -> None:
        self._light(id).state = int(number(state, RED, UNKNOWN))

    def set_traffic_light_green_time(self, id: int, seconds: float) -> None:
        self._light(id).times[GREEN] = number(seconds, 0)

    def set_traffic_light_yellow_time(self, id: int, seconds: float) -> None:
        self._light(id).times[YELLOW] = number(seconds, 0)

    def set_traffic_light_red_time(self, id: int, seconds: float) -> None:
        self._light(id).times[RED] = number(seconds, 0)

    def freeze_all_traffic_lights(self, frozen: bool) -> None:
        for light in self._simulator.episode.signals.lights.values():
            light.is_frozen = bool(frozen)

    def reset_all_traffic_lights(self) -> None:
        for group in self._simulator.episode.signals.groups:
            group.reset()

    def reset_traffic_light_group(self, id: int) -> None:
        self._simulator.episode.signals.group_of(self._light(id)).reset()

    def get_group_traffic_lights(self, id: int) -> list[int]:
        return [light.id for light in self._simulator.episode.signals.group_of(self._light(id)).lights]

    def _light(self, id: int) -> TrafficLight:
        return self._simulator.episode.find(id, TrafficLight)
