"""A pedal table that adapts as the car drives. The controller inverts it, and the monitors judge against it."""

from controllers.pedals.table import BRAKES, THROTTLES, PedalTable, interpolate
from sensors.response import Felt

COASTING, THRUST, BRAKING = range(3)
LEARNING_TIME = 4.0  # s
WORTH_LEARNING_FROM = 0.6  # m/s²; a smaller part drowns in wind and noise
LEAST_GAIN, MOST_GAIN = 0.6, 1.5
PLAUSIBLE = 0.33  # share by which a pedal may miss the model; more is a fault, which must not be learned away


class PedalModel:
    """Each gear has a gain on its coasting, thrust and braking, learned by normalised least mean squares."""

    def __init__(self, table: PedalTable) -> None:
        self.table = table
        self.scatter = table.scatter
        self._gains = [[1.0, 1.0, 1.0] for _ in table.gears]

    def coasting(self, speed: float, gear: int) -> float:
        return self._gains_in(gear)[COASTING] * self.table.gear(gear).coasting_at(speed)

    def thrust(self, speed: float, throttle: float, gear: int) -> float:
        return self._gains_in(gear)[THRUST] * self.table.gear(gear).thrust_at(speed, throttle)

    def braking(self, brake: float, gear: int) -> float:
        return self._gains_in(gear)[BRAKING] * self.table.gear(gear).braking_at(brake)

    def pedals(self, acceleration: float, speed: float, gear: int, brakes_left: float = 1.0) -> tuple[float, float]:
        """The throttle and brake that give `acceleration` on level ground, or come nearest to it."""
        table, gains = self.table.gear(gear), self._gains_in(gear)
        effort = acceleration - gains[COASTING] * table.coasting_at(speed)
        if effort >= 0:
            return interpolate(effort / gains[THRUST], table.thrusts_at(speed), THROTTLES), 0.0
        return 0.0, interpolate(-effort / (gains[BRAKING] * brakes_left), table.braking, BRAKES)

    def learn(self, felt: Felt, dt: float) -> None:
        speed, gear = felt.speed, felt.gear
        parts = (self.coasting(speed, gear), self.thrust(speed, felt.throttle, gear), -self.braking(felt.brake, gear))
        miss = felt.acceleration - sum(parts)
        sizes = [part if abs(part) >= WORTH_LEARNING_FROM else 0.0 for part in parts]
        if not any(sizes) or abs(miss) > PLAUSIBLE * (abs(parts[BRAKING]) or max(map(abs, sizes))):
            return
        rate = miss / sum(size * size for size in sizes) * dt / LEARNING_TIME
        gains = self._gains_in(gear)
        gains[:] = [
            min(max(gain * (1 + rate * size), LEAST_GAIN), MOST_GAIN) for gain, size in zip(gains, sizes, strict=True)
        ]

    def _gains_in(self, gear: int) -> list[float]:
        if gear == 0:  # in neutral it brakes as in the highest gear
            return self._gains[-1]
        return self._gains[min(max(gear, 1), len(self._gains)) - 1]
