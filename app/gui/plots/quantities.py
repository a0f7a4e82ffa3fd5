"""What is plotted, and in which units."""

import math
from typing import NamedTuple

from app.gui.frames import Column
from routes.geometry import KMH


class Quantity(NamedTuple):
    title: str
    unit: str
    column: Column
    heading: str  # of its column in a CSV file
    factor: float = 1.0  # from the column's unit to `unit`
    least_span: float = 1.0  # the axis is never finer than this, so that noise does not look like an event
    target: "Quantity | None" = None


TARGET_SPEED = Quantity("Target", "km/h", Column.TARGET_SPEED, "target_speed_kmh", 1 / KMH)
SPEED = Quantity("Speed", "km/h", Column.SPEED, "speed_kmh", 1 / KMH, 10.0, TARGET_SPEED)
TO_SHOULDER = Quantity("Distance to the shoulder", "m", Column.TO_SHOULDER, "distance_to_shoulder_m", least_span=10.0)
FPS = Quantity("FPS", "steps/s", Column.FPS, "fps", least_span=100.0)
YAW_RATE = Quantity("Yaw rate", "°/s", Column.YAW_RATE, "yaw_rate_deg_s", math.degrees(1), 2.0)
STEERING = Quantity("Steering at the road wheels", "°", Column.STEER_ANGLE, "steer_angle_deg", math.degrees(1), 2.0)
LATERAL_ERROR = Quantity("Lateral error", "m", Column.LATERAL_ERROR, "lateral_error_m", least_span=0.1)
ENERGY = Quantity("Energy left", "Wh", Column.ENERGY_WH, "energy_wh", least_span=10.0)

MAIN_QUANTITIES = (SPEED, TO_SHOULDER, FPS)
MORE_QUANTITIES = (YAW_RATE, STEERING, LATERAL_ERROR, ENERGY)
