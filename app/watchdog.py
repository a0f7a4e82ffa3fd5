"""Holds the last command, and stops a car whose chart has fallen silent."""

from controllers.vehicle import Command
from scenarios.judge.moment import INSTANT, STANDSTILL
from worlds.world import Truth

PATIENCE = 0.5  # s
BRAKE = 0.45


class Watchdog:
    def __init__(self) -> None:
        self.tripped_at: float | None = None
        self._command = Command()
        self._commanded_at = 0.0

    def guard(self, command: Command | None, truth: Truth) -> Command:
        """The command in force. `command` is None where the chart sent none in this step."""
        if command is not None:
            self._command, self._commanded_at = command, truth.t
        elif (
            truth.t + INSTANT >= self._commanded_at + PATIENCE and truth.speed >= STANDSTILL and not self._command.brake
        ):
            self.tripped_at = truth.t
            self._command = Command(brake=BRAKE, steer=self._command.steer, hazard=True)
        return self._command
