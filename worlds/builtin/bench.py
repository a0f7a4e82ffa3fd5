"""The built-in car on an endless level road, to measure pedals that its description does not give."""

from dataclasses import replace
from functools import lru_cache

from controllers.pedals.calibration import Rolling, calibrate
from controllers.vehicle import Vehicle
from routes.geometry import Pose
from sensors.readings import Weather
from worlds.builtin.car import Car
from worlds.settings import VehicleSettings

STEP = 0.05  # s
KEPT_VEHICLES = 64


class LevelRoad:
    step = STEP

    def __init__(self, settings: VehicleSettings) -> None:
        self._car, self._grip = Car(settings, Pose(0.0, 0.0, 0.0)), Weather().grip

    def drive(self, throttle: float, brake: float) -> Rolling:
        self._car.drive(throttle, brake, 0.0, self._grip, STEP)
        return Rolling(self._car.speed, self._car.gear)


def with_pedals(settings: VehicleSettings) -> Vehicle:
    """The vehicle as its driver may know it. Measuring takes a tenth of a second, so it is kept only in memory."""
    return settings.describe() if settings.drivetrain.kind == "direct" else _measured(settings)


@lru_cache(KEPT_VEHICLES)
def _measured(settings: VehicleSettings) -> Vehicle:
    return replace(settings.describe(), pedals=calibrate(LevelRoad(settings)))
