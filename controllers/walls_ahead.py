"""How far the body gets along its trajectory before it touches a building of the map."""

import math

from numba import njit

from controllers import trajectory as plan
from controllers.trajectory import Trajectory
from controllers.vehicle import Vehicle
from routes.geometry import Floats
from routes.wall_queries import box_meets_wall
from routes.walls import Walls


def gap_to_walls(trajectory: Trajectory, walls: Walls, s: float, reach: float, car: Vehicle) -> float:
    path = trajectory.path
    first, last = path.index(s), path.index(s + reach)
    hit = _first_touch(walls, trajectory.samples, path.z, first, last, car.length, car.width)
    return math.inf if hit < 0 else max((hit - 1) * path.spacing - s, 0.0)


@njit(cache=True)
def _first_touch(walls: Walls, samples: Floats, zs: Floats, first: int, last: int, length: float, width: float) -> int:
    for i in range(first, last + 1):
        if box_meets_wall(walls, samples[plan.X, i], samples[plan.Y, i], zs[i], samples[plan.YAW, i], length, width):
            return i
    return -1
