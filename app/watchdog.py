"""Stops a car whose chart has fallen silent."""

from controllers.pedals.model import PedalModel
from controllers.vehicle import Command, Vehicle
from scenarios.judge.moment import INSTANT, STANDSTILL
from worlds.world import Truth

PATIENCE = 0.5  # s
BRAKING = 3.7  # m/s²


class Watchdog:
    def __init__(self, vehicle: Vehicle) -> None:
        self.tripped_at: float | None = None
        self._pedals = PedalModel(vehicle.pedals)
        self._heard_at = 0.0

    def listen(self, heard: bool, braking: bool, truth: Truth) -> None:
        """`heard` is whether the chart sent a command in this step."""
        if heard:
            self._heard_at = truth.t
        elif truth.t + INSTANT >= self._heard_at + PATIENCE and truth.speed >= STANDSTILL and not braking:
            self.tripped_at = truth.t

    def stopping(self, last: Command, truth: Truth) -> Command:
        throttle, brake = self._pedals.pedals(-BRAKING, truth.speed, truth.gear)
        return Command(throttle, brake, last.steer, hazard=True, parked=last.parked, alarms=last.alarms)
