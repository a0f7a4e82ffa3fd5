"""Roughly when the car will be where. A fault has a time, and this lets it be placed on the map all the same."""

import numpy as np

from controllers.settings import STYLES
from routes.mission import Mission
from routes.path import Path
from routes.path_building import path_along
from routes.road_map import RoadMap

MAX_LANES_AHEAD = 100


class Timetable:
    """It knows of speed limits and of setting off, but not of lights or traffic."""

    def __init__(self, mission: Mission, road_map: RoadMap) -> None:
        self._path = mission.route.path if mission.route else _road_ahead(mission, road_map)
        setting_off = np.sqrt(mission.initial_speed**2 + 2 * STYLES["normal"].acceleration * self._path.s)
        speeds = np.minimum(np.minimum(self._path.speed_limit, mission.cruise_speed), setting_off)
        self._times = np.concatenate(([0.0], np.cumsum(2 * self._path.spacing / (speeds[1:] + speeds[:-1]))))

    def place_at(self, t: float) -> tuple[float, float] | None:
        if t > self._times[-1]:
            return None
        pose = self._path.pose_at(float(np.interp(t, self._times, self._path.s)))
        return pose.x, pose.y

    def time_at(self, x: float, y: float, reach: float) -> float | None:
        """None if the car's way does not come within `reach` of the point."""
        distances = np.hypot(self._path.x - x, self._path.y - y)
        nearest = int(distances.argmin())
        return round(float(self._times[nearest]), 1) if distances[nearest] <= reach else None


def _road_ahead(mission: Mission, road_map: RoadMap) -> Path:
    """Without a route, only the way to the first fork is known."""
    lanes = [mission.start_position.lane]
    while len(onward := road_map.lanes[lanes[-1]].successors) == 1 and len(lanes) < MAX_LANES_AHEAD:
        if onward[0] in lanes:
            break
        lanes.append(onward[0])
    return path_along(road_map, lanes, mission.start_position.station)
