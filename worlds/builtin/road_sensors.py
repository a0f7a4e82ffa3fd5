"""What a camera would read off the road: the lane's lines."""

import math

from routes.geometry import wrap_angle
from routes.lanes import LanePosition
from routes.road_map import RoadMap
from sensors.readings import LaneLines
from worlds.builtin.noise import normals
from worlds.sensor_settings import LaneSettings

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
