"""Traffic lights and stop signs."""

from app.driver.landmarks import Line
from app.driver.situation import Situation, Skill, once_a_step
from app.driver.slots import action, fact, request
from controllers.speed_planning import NO_LIMIT, Limit, deceleration_to_stop

SHORT_OF_THE_LINE = 0.8  # m
AT_THE_LINE = 2.0  # m
HALTED = 0.05  # m/s
AMBER_BRAKING = 0.85  # share of firm braking up to which the car stops for amber
SIGN_BEHIND = 15.0  # m after which a served sign counts again, as on the next lap


class Signals(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._served: tuple[str, float] | None = None  # the sign, and the odometer there

    @fact("light.stop")
    def light_says_stop(self) -> bool:
        """The next light that matters is red, or amber or unreadable with room to stop."""
        line = self._next_line()
        if line is None or line.kind != "light":
            return False
        now = self.now
        needed = deceleration_to_stop(line.s - now.front, now.speed)
        share = 1.2 if now.perception.lights.colour(line.signal) == "red" else AMBER_BRAKING
        return now.speed < 1.0 or needed < share * now.firm_braking

    @fact("light.go")
    def light_says_go(self) -> bool:
        """No light ahead holds the car."""
        line = self._next_line()
        return line is None or line.kind != "light"

    @fact("stop_sign.ahead")
    def sign_ahead(self) -> bool:
        """A stop sign is ahead, and the car has not stopped for it yet."""
        line = self._next_line()
        return line is not None and line.kind == "stop"

    @fact("stop_sign.passed")
    def sign_passed(self) -> bool:
        """No stop sign ahead is waiting to be served."""
        return not self.sign_ahead()

    @fact("stop_sign.halted")
    def halted(self) -> bool:
        """The car stands at the stop sign's line."""
        line = self._next_line()
        return (
            line is not None
            and line.kind == "stop"
            and self.now.speed < HALTED
            and line.s - self.now.front < AT_THE_LINE
        )

    @request("line.hold")
    def hold(self) -> Limit:
        """Halt at the line of the light or stop sign ahead."""
        line = self._next_line()
        return self.now.stop_at(line.s - SHORT_OF_THE_LINE - self.now.half_length) if line else NO_LIMIT

    @action("stop_sign.serve")
    def serve(self) -> None:
        """Note that the car has stopped for this sign, so that it does not stop for it twice."""
        if line := self._next_line():
            self._served = line.signal, self.now.odometer
            self.now.plan_changed()

    @once_a_step
    def _next_line(self) -> Line | None:
        """The nearest line that calls for a halt."""
        now = self.now
        # A car that has crept a little over the line still waits.
        first = now.front - (0.5 if now.speed < 0.5 else 0.0)
        for line in self.course.landmarks.lines_between(first, now.front + now.horizon):
            if line.kind == "light" and now.perception.lights.colour(line.signal) != "green":
                return line
            if line.kind == "stop" and not self._is_served(line):
                return line
        return None

    def _is_served(self, line: Line) -> bool:
        if self._served is None or self._served[0] != line.signal:
            return False
        return self.now.odometer + line.s - self.now.front - self._served[1] < SIGN_BEHIND
