"""The hazard lights are on within 0.5 s of detection and stay on, but for the indicator during a move sideways."""

from scenarios.judge.case import Rule
from scenarios.judge.moment import INSTANT, Moment

SWITCHING_TIME = 0.5  # s


class HazardLights(Rule):
    name = "hazard_lights"

    def each_step(self, moment: Moment) -> str | None:
        detection, stop = self.case.failure.detection, self.case.failure.stop
        now = moment.truth.t + INSTANT
        if moment.command.hazard or detection is None or now < detection.t + SWITCHING_TIME:
            return None
        if stop and now >= stop.t + SWITCHING_TIME:
            return "The hazard lights were off after the stop."
        if moment.command.indicator:
            return None
        return f"The hazard lights were off {moment.truth.t - detection.t:.1f} s after the failure was detected."
