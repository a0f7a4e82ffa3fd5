"""The ground of a stock town, which has no end."""

from typing import NamedTuple

from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.road_map import RoadMap
from worlds.builtin.ground import footing, ground_below


class Footing(NamedTuple):
    place: LanePosition | None
    z: float  # minus infinity over nothing
    pitch_deg: float = 0.0  # from wheels that stand on a pavement
    roll_deg: float = 0.0
    scrapes: bool = False  # the body touches the ground


class Terrain:
    def __init__(self, road_map: RoadMap) -> None:
        self.road_map = road_map

    def level_below(self, x: float, y: float, z: float) -> float:
        """The height of the road there, or near there."""
        return ground_below(self.road_map, x, y, z)

    def footing(self, pose: Pose, z: float, stance: tuple[float, float], last: Footing | None) -> Footing:
        """Of something whose bottom is at `z`. `stance` is its wheelbase and track."""
        level = last.z if last else self.level_below(pose.x, pose.y, z)
        return Footing(*footing(self.road_map, pose.x, pose.y, level))
