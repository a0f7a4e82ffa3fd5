"""How far the car can still get."""

from app.driver.situation import Situation
from controllers.pedals.table import DRAG, ROLLING_LOSS

STANDING_POWER = 3000.0  # W
DRIVE_EFFICIENCY = 0.85
LAST_USEFUL_SPEED = 1.5  # m/s
JOULES_PER_WH = 3600.0


def has_drive(now: Situation) -> bool:
    return "propulsion_lost" not in now.perception.findings and now.readings.energy_wh > 0


def travel_range(now: Situation, seconds: float) -> float:
    """Metres within `seconds`, as far as the motor and the energy allow."""
    cruise, vehicle = max(now.cruise_speed, 0.1), now.vehicle
    slowing = max(now.speed - cruise, 0.0) * (now.speed + cruise) / (2 * now.braking)
    coasting = vehicle.pedals.coasting_distance(min(now.speed, cruise), LAST_USEFUL_SPEED)
    driven = 0.0
    if has_drive(now):
        force = STANDING_POWER / cruise + (vehicle.mass * ROLLING_LOSS + DRAG * cruise**2) / DRIVE_EFFICIENCY
        driven = now.readings.energy_wh * JOULES_PER_WH / force
    return slowing + min(cruise * seconds, driven + coasting)
