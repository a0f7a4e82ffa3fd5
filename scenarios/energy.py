"""The energy budget: drawn by acceleration, slopes, drag and a constant load. With none left, the car coasts."""

from collections.abc import Sequence

from controllers.vehicle import Command
from scenarios.faults.settings import Fault
from worlds.builtin.dynamics import DRAG, GRAVITY, ROLLING_RESISTANCE
from worlds.world import Truth

CONSTANT_LOAD = 3000.0  # W, for computers, sensors and the cabin
JOULES_PER_WH = 3600.0
STEEPEST = 0.3  # a greater rise is a step in the map, not a slope
ROLLING_DECELERATION = ROLLING_RESISTANCE * GRAVITY  # m/s²


def power_drawn(mass: float, speed: float, acceleration: float = 0.0) -> float:
    """Watts. Braking gives nothing back. A slope counts in `acceleration`."""
    pull = mass * (acceleration + ROLLING_DECELERATION) + DRAG * speed**2
    return CONSTANT_LOAD + max(pull, 0.0) * speed


def range_at(energy_wh: float, mass: float, speed: float) -> float:
    """Metres that this energy lasts at a steady speed."""
    return energy_wh * JOULES_PER_WH / power_drawn(mass, speed) * speed


class Battery:
    def __init__(self, energy_wh: float, mass: float, step: float) -> None:
        self.energy_wh = energy_wh
        self.used_wh = 0.0
        self.power = 0.0  # W, in the last step
        self._mass = mass
        self._step = step
        self._z: float | None = None

    @property
    def empty(self) -> bool:
        return self.energy_wh <= 0

    def draw(self, truth: Truth, faults: Sequence[Fault]) -> None:
        """Takes the energy of the step that led to `truth`."""
        risen, self._z = 0.0 if self._z is None else truth.z - self._z, truth.z
        slope = min(max(risen / max(truth.speed * self._step, 1e-3), -STEEPEST), STEEPEST)
        effort = truth.forward_acceleration + GRAVITY * slope
        self.power = 0.0 if self.empty else power_drawn(self._mass, truth.speed, effort)
        drawn = min(self.power * self._step / JOULES_PER_WH, self.energy_wh) if truth.t > 0 else 0.0
        self.used_wh += drawn
        self.energy_wh -= drawn
        for fault in faults:
            if fault.kind == "battery_low" and fault.is_active(truth.t):
                self.energy_wh = min(self.energy_wh, fault.size)

    def limit(self, command: Command) -> Command:
        return command._replace(throttle=0.0) if self.empty else command
