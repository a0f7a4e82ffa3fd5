"""The colours of the lights, as a camera would read them."""

import math
from collections.abc import Mapping

from routes.geometry import Pose
from routes.road_map import RoadMap
from routes.wall_queries import in_sight
from sensors.readings import LightColour, SeenColour

LIGHT_RANGE = 120.0  # m
SEARCH_SPACING = 5.0  # m driven between two searches for the lights in range
EYE_HEIGHT, POLE_HEIGHT, OVERHEAD = 1.4, 2.5, 5.0  # m above the road

Head = tuple[float, float, float]


class LightSensor:
    """A light has a head on its pole, and one over each of its stop lines."""

    def __init__(self, road_map: RoadMap) -> None:
        self._lights = [signal for signal in road_map.signals.values() if signal.kind == "light"]
        self._walls = road_map.walls if road_map.buildings else None
        self._heads: dict[str, list[Head]] = {at.id: [(at.x, at.y, at.z + POLE_HEIGHT)] for at in self._lights}
        for line in road_map.stop_lines:
            path = road_map.lanes[line.lane].path
            x, y, _ = path.pose_at(line.station)
            self._heads.get(line.signal, []).insert(0, (x, y, path.z.item(path.index(line.station)) + OVERHEAD))
        self._searched_at = (math.inf, math.inf)
        self._in_range: list[str] = []

    def read(self, pose: Pose, z: float, colours: Mapping[str, LightColour]) -> Mapping[str, SeenColour]:
        here = pose[:2]
        if math.dist(here, self._searched_at) > SEARCH_SPACING:
            self._searched_at = here
            self._in_range = [light.id for light in self._lights if math.dist(here, (light.x, light.y)) <= LIGHT_RANGE]
        listed = (light for light in self._in_range if light in colours)
        return {light: colours[light] if self._sees(light, pose, z) else "unknown" for light in listed}

    def _sees(self, light: str, pose: Pose, z: float) -> bool:
        walls, eye = self._walls, (pose.x, pose.y, z + EYE_HEIGHT)
        return walls is None or any(in_sight(walls, *eye, *head) for head in self._heads[light])
