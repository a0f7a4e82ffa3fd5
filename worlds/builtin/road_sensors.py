"""What a camera would read off the road: the lane's lines and the colours of the lights."""

import math
from collections.abc import Mapping

from routes.geometry import Pose, wrap_angle
from routes.lanes import LanePosition
from routes.road_map import RoadMap
from sensors.readings import LaneLines, LightColour
from worlds.builtin.noise import normals
from worlds.settings import LaneSettings

LIGHT_RANGE = 120.0  # m
LIGHT_SEARCH_SPACING = 5.0  # m driven between two searches for the lights in range
MAX_ANGLE_TO_LANE = math.radians(60)  # beyond it the lines run out of the picture
CURVATURE_NOISE = 0.0005  # 1/m
CONFIDENCE = 0.95


class LaneSensor:
    def __init__(self, settings: LaneSettings, road_map: RoadMap, seed: int) -> None:
        self._lanes, self._draws = road_map.lanes, normals(seed, "lane")
        self._offset_noise, self._heading_noise = settings.offset_noise, math.radians(settings.heading_noise_deg)
        self._view_range = settings.view_range

    def read(self, t: float, yaw: float, place: LanePosition | None) -> LaneLines | None:
        """None in junctions and off the road."""
        if place is None or self._lanes[place.lane].junction is not None:
            return None
        path = self._lanes[place.lane].path
        sample = path.index(place.station)
        curvature, offset, half_width = path.curvature.item(sample), place.offset, path.width.item(sample) / 2
        heading = wrap_angle(path.heading.item(sample) + curvature * (place.station - sample * path.spacing) - yaw)
        if abs(heading) > math.pi / 2:  # in an oncoming lane
            heading, curvature, offset = wrap_angle(heading + math.pi), -curvature, -offset
        if abs(heading) > MAX_ANGLE_TO_LANE:
            return None
        draws, slant = self._draws, math.cos(heading)
        return LaneLines(
            t,
            (half_width - offset) / slant + self._offset_noise * next(draws),
            (-half_width - offset) / slant + self._offset_noise * next(draws),
            heading + self._heading_noise * next(draws),
            curvature + CURVATURE_NOISE * next(draws),
            CONFIDENCE,
            self._view_range,
        )


class LightSensor:
    def __init__(self, road_map: RoadMap) -> None:
        self._lights = [signal for signal in road_map.signals.values() if signal.kind == "light"]
        self._searched_at = (math.inf, math.inf)
        self._in_range: list[str] = []

    def read(self, pose: Pose, colours: Mapping[str, LightColour]) -> Mapping[str, LightColour]:
        here = pose[:2]
        if math.dist(here, self._searched_at) > LIGHT_SEARCH_SPACING:
            self._searched_at = here
            self._in_range = [light.id for light in self._lights if math.dist(here, (light.x, light.y)) <= LIGHT_RANGE]
        return {light: colours[light] for light in self._in_range if light in colours}
