"""Road users as rows of one array, so that compiled loops can take them all at once."""

from typing import NamedTuple

import numpy as np

from routes.geometry import Floats

ID, KIND, X, Y, Z, YAW, SPEED, LENGTH, WIDTH, HEIGHT = range(10)
COLUMNS = 10

# A track has these besides: m/s² along its heading, seconds at standstill, and seconds since it was last seen.
ACCELERATION, STANDING_FOR, UNSEEN_FOR = range(COLUMNS, COLUMNS + 3)
TRACK_COLUMNS = COLUMNS + 3

KINDS = ("car", "truck", "motorcycle", "bicycle", "pedestrian", "cone", "barrier")
CAR, TRUCK, MOTORCYCLE, BICYCLE, PEDESTRIAN, CONE, BARRIER = range(len(KINDS))


class Size(NamedTuple):
    length: float
    width: float
    height: float


SIZES = (
    Size(4.6, 1.85, 1.5),
    Size(8.0, 2.5, 3.2),
    Size(2.2, 0.8, 1.5),
    Size(1.8, 0.6, 1.7),
    Size(0.5, 0.5, 1.8),
    Size(0.4, 0.4, 0.7),
    Size(0.5, 1.5, 1.1),
)


def no_road_users(columns: int = COLUMNS) -> Floats:
    return np.empty((0, columns))
