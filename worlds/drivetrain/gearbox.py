"""PhysX's gearbox: automatic unless told otherwise, slow to make up its mind, and in neutral during each change."""

from worlds.drivetrain.design import RPM, Design

REVERSE, NEUTRAL, FIRST = -1, 0, 1
LATENCY = 2.0  # s from the making of the box, or one automatic change, to the next
LEAVES_NEUTRAL_AT = 0.15  # share of the engine's top speed


class Gearbox:
    def __init__(self, design: Design) -> None:
        self._design = design
        self.gear = self._target = NEUTRAL
        self.is_automatic = True
        self._since_decision = self._in_neutral = 0.0

    @property
    def is_shifting(self) -> bool:
        return self.gear != self._target

    def engage(self, gear: int) -> None:
        """At once. A gear that the box lacks becomes the nearest that it has."""
        self.gear = self._target = min(max(gear, REVERSE), len(self._design.gears))

    def engage_for(self, speed: float) -> None:
        """The gear that it would have reached on a long, gentle way up to `speed`."""
        design, top = self._design, self._design.max_rpm * RPM
        fitting = (n for n, gear in enumerate(design.gears, FIRST) if speed * design.reduction(n) <= gear.up * top)
        self.engage(next(fitting, len(design.gears)))
        self._since_decision = LATENCY

    def advance(self, engine_speed: float, dt: float) -> None:
        if self.is_automatic:
            self._since_decision += dt
            if not self.is_shifting and self._since_decision > LATENCY:
                self._decide(engine_speed / (self._design.max_rpm * RPM))
        if self.is_shifting:
            if self._in_neutral >= self._design.shift_time - dt / 2:
                self.gear = self._target
            self._in_neutral += dt

    def _decide(self, revs: float) -> None:
        if self.gear == REVERSE:
            return
        gears = self._design.gears
        if revs > (gears[self.gear - 1].up if self.gear else LEAVES_NEUTRAL_AT):
            self._shift_to(min(self.gear + 1, len(gears)))
        elif self.gear > FIRST and revs < gears[self.gear - 1].down:
            self._shift_to(self.gear - 1)

    def _shift_to(self, gear: int) -> None:
        self._since_decision = 0.0
        if gear != self.gear:
            self.gear, self._target, self._in_neutral = NEUTRAL, gear, 0.0
