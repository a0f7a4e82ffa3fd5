"""Brings a car to its starting speed, with its wheels turning and the right gear in."""

from controllers.pedals.table import BRAKES, GRAVITY, THROTTLES, PedalTable, interpolate
from controllers.vehicle import Command
from worlds.carla.ego import Ego
from worlds.carla.stage import Stage

GEAR_PATIENCE = 3.0  # s without a change, which is longer than the gearbox waits between two
LONGEST_RUN_UP = 30.0  # s; a gearbox may hunt for ever
FREE_TICKS = 3  # after a teleport, until the accelerometer has forgotten it


class Launch:
    """The body is held at the speed on a rolling road just before the start, under the pedals that keep it."""

    def __init__(self, stage: Stage, ego: Ego, pedals: PedalTable, speed: float) -> None:
        self._stage, self._ego, self._pedals, self._speed = stage, ego, pedals, speed
        self._behind = ego.site.moved(-speed * stage.step * FREE_TICKS)
        self._gear = 1

    @property
    def holding(self) -> Command:
        if not self._speed:
            return Command(brake=1.0)
        table = self._pedals.gear(self._gear)
        needed = GRAVITY * self._ego.site.slope - table.coasting_at(self._speed)
        throttle = interpolate(needed, table.thrusts_at(self._speed), THROTTLES)
        return Command(throttle, interpolate(-needed, table.braking, BRAKES))

    def spin_up(self) -> None:
        steady = 0
        for _ in range(self._stage.ticks_in(LONGEST_RUN_UP) if self._speed else 0):
            before = self._gear
            steady = steady + 1 if self.tick_on_the_spot() == before else 0
            if steady >= self._stage.ticks_in(GEAR_PATIENCE):
                return

    def tick_on_the_spot(self) -> int:
        """Returns the gear."""
        self._ego.put_back(self._behind)
        return self._tick()

    def release(self) -> None:
        """The next tick brings the car to its site."""
        self._ego.put_back(self._behind)
        for _ in range(FREE_TICKS - 1):
            self._tick()
        self._hold()

    def _tick(self) -> int:
        self._hold()
        gear = self._ego.tick().gear
        self._gear = gear or self._gear
        return gear

    def _hold(self) -> None:
        self._ego.push(self._speed)
        self._ego.drive(self.holding.throttle, self.holding.brake)
