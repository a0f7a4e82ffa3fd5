"""How a body pitches and rolls. The figures are estimates."""

import math

LEAN = 0.5  # degrees per m/s²
TRAVEL = 5.0  # degrees, at which the body meets its stops
FREQUENCY = 7.0  # rad/s; critically damped
SETTLED = 1e-6  # degrees


class Spring:
    """About one axis, in degrees."""

    def __init__(self) -> None:
        self.rate = 0.0
        self.is_at_its_stop = False

    def swing(self, angle: float, acceleration: float, at_rest: float, dt: float) -> float:
        """The angle after `dt`, by the exact solution, so that any step will do."""
        target = at_rest + LEAN * acceleration
        offset, decay = (angle - target + 180) % 360 - 180, math.exp(-FREQUENCY * dt)
        drift = self.rate + FREQUENCY * offset
        lean = LEAN * acceleration + (offset + drift * dt) * decay
        self.rate = (self.rate - FREQUENCY * drift * dt) * decay
        self.is_at_its_stop = abs(lean) > TRAVEL
        if self.is_at_its_stop:
            lean, self.rate = math.copysign(TRAVEL, lean), 0.0
        elif abs(lean) + abs(self.rate) < SETTLED:
            lean = self.rate = 0.0
        return at_rest + lean
