"""What someone who watches CARLA's window sees of a run: lights, rain, and a view that follows the car."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import carla

from routes.geometry import Pose
from sensors.readings import LightColour
from worlds.carla.frames import to_transform
from worlds.carla.stage import Stage

VIEW_BEHIND, VIEW_ABOVE, VIEW_PITCH_DEG = 10.0, 5.0, -18.0
PERCENT = 100

_STATES = {
    "red": carla.TrafficLightState.Red,
    "amber": carla.TrafficLightState.Yellow,
    "green": carla.TrafficLightState.Green,
}


class Scenery:
    def __init__(self, stage: Stage) -> None:
        self._world = world = stage.world
        lights = list(world.get_actors().filter("traffic.traffic_light"))
        self._lights = {light.get_opendrive_id(): light for light in lights}
        self._colours: dict[str, LightColour] = {}
        self._rain: int | None = None
        spectator = world.get_spectator()
        self._spectator = spectator.id

        stage.on_leaving(partial(world.set_weather, world.get_weather()))
        stage.on_leaving(partial(spectator.set_transform, spectator.get_transform()))
        stage.on_leaving(partial(world.freeze_all_traffic_lights, any(light.is_frozen() for light in lights)))
        for light in lights:
            stage.on_leaving(partial(light.set_state, light.state))
        world.freeze_all_traffic_lights(True)

    def set_lights(self, colours: Mapping[str, LightColour]) -> None:
        """A light that only the scenario adds has no actor. The car reads it all the same."""
        for id, colour in colours.items() - self._colours.items():
            self._colours[id] = colour
            if id in self._lights:
                self._lights[id].set_state(_STATES[colour])

    def set_rain(self, rain: float) -> None:
        percent = round(rain * PERCENT)
        if percent != self._rain:
            self._rain = percent
            wet = dict.fromkeys(("cloudiness", "precipitation", "precipitation_deposits", "wetness"), percent)
            self._world.set_weather(carla.WeatherParameters(sun_altitude_angle=60.0, **wet))

    def view_of(self, pose: Pose, z: float) -> Any:
        """The batch command that puts the spectator behind the car."""
        view = to_transform(pose.moved(-VIEW_BEHIND), z + VIEW_ABOVE, VIEW_PITCH_DEG)
        return carla.command.ApplyTransform(self._spectator, view)
