"""With `Stop` active the car gets below 0.1 m/s and stays there. Earlier halts are not the stop."""

from scenarios.judge.case import Rule
from scenarios.judge.moment import STANDSTILL, Moment, Outcome


class Standstill(Rule):
    name = "standstill"

    def each_step(self, moment: Moment) -> str | None:
        stop = self.case.failure.stop
        if stop and moment.truth.speed >= STANDSTILL:
            return f"The car moved again {moment.truth.t - stop.t:.1f} s after it had stopped."
        return None

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        detection = self.case.failure.detection
        if detection is None or outcome not in ("timeout", "arrived"):
            return None
        if "Stop" in moment.states:
            return f"Stop was active, but the car never got below {STANDSTILL} m/s."
        return f"The chart had not entered Stop {moment.truth.t - detection.t:.0f} s after the failure was detected."
