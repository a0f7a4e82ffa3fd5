"""What the car is asked to do."""

from dataclasses import dataclass

from routes.berths import Berth
from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.path import Path
from routes.refuges import Refuge
from routes.route import Route


@dataclass(frozen=True, eq=False)
class Mission:
    """With no goal, loop or waypoints, the car drives on from the last via point."""

    start: Pose
    start_position: LanePosition
    initial_speed: float
    cruise_speed: float
    via: tuple[LanePosition, ...]
    goal: LanePosition | None
    loop: bool
    waypoints: Path | None
    route: Route | None  # to the goal or the last via point, once round the loop, or along the waypoints
    refuges: tuple[Refuge, ...]
    seed: int  # picks the turns when driving on
    waypoint_marks: tuple[float, ...] | None = None  # the `s` of each point of a waypoint file
    start_berth: Berth | None = None  # where it begins on a shoulder or in a bay; `start_position` is abreast
    goal_berth: Berth | None = None  # where it ends so; `goal` is abreast
