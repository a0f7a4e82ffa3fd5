"""Shows each step to every rule, and keeps the violations and the outcome."""

from collections.abc import Callable

from controllers.vehicle import Vehicle
from scenarios.judge.case import Case, Rule
from scenarios.judge.endings import Endings
from scenarios.judge.moment import Moment, Outcome, Violation
from scenarios.judge.rules.best_refuge import BestRefuge
from scenarios.judge.rules.collision import Collision
from scenarios.judge.rules.deceleration import Deceleration
from scenarios.judge.rules.detection import Detection
from scenarios.judge.rules.ending import Ending
from scenarios.judge.rules.false_alarm import FalseAlarm
from scenarios.judge.rules.hazard_lights import HazardLights
from scenarios.judge.rules.indicator import Indicator
from scenarios.judge.rules.lane_keeping import LaneKeeping
from scenarios.judge.rules.lateral_acceleration import LateralAcceleration
from scenarios.judge.rules.off_road import OffRoad
from scenarios.judge.rules.rear_gap import RearGap
from scenarios.judge.rules.red_light import RedLight
from scenarios.judge.rules.speed_limit import SpeedLimit
from scenarios.judge.rules.standstill import Standstill
from scenarios.judge.rules.stop_place import StopPlace
from scenarios.judge.rules.stop_position import StopPosition
from scenarios.judge.rules.stop_sign import StopSign
from scenarios.scenario import Scenario

EVERYDAY_RULES = (Collision, OffRoad, LaneKeeping, RedLight, StopSign, SpeedLimit, FalseAlarm, Detection, Deceleration)
FALLBACK_RULES = (
    HazardLights,
    LateralAcceleration,
    Indicator,
    RearGap,
    Standstill,
    StopPosition,
    StopPlace,
    BestRefuge,
)
RULES = (*EVERYDAY_RULES, *FALLBACK_RULES, Ending)

ONE_VIOLATION_WITHIN = 2.0  # s; a rule that stays broken is listed once
MAX_VIOLATIONS = 1000

OwnEnding = Callable[[Moment], Outcome | None]


class Judge:
    """`ending` takes the place of the judge's own, and of the rule on how a run should end."""

    def __init__(self, scenario: Scenario, vehicle: Vehicle, ending: OwnEnding | None = None) -> None:
        self.case = Case(scenario, vehicle)
        self.violations: list[Violation] = []
        self.outcome: Outcome | None = None
        self._ending = ending or Endings(self.case, scenario.settings.duration).outcome
        self._everyday: list[Rule] = [rule(self.case) for rule in EVERYDAY_RULES]
        self._all = self._everyday + [rule(self.case) for rule in (*FALLBACK_RULES, *([] if ending else [Ending]))]
        self._last_broken: dict[str, float] = {}

    @property
    def passed(self) -> bool:
        return self.outcome not in (None, "aborted", "collision") and not self.violations

    def observe(self, moment: Moment) -> None:
        t = moment.truth.t
        self.case.update(moment)
        for rule in self._all if self.case.failure.detection else self._everyday:
            if detail := rule.each_step(moment):
                self.note(rule.name, t, detail)
        self.outcome = self._ending(moment)
        if self.outcome:
            for rule in self._all:
                if detail := rule.at_the_end(moment, self.outcome):
                    self.note(rule.name, t, detail)

    def note(self, rule: str, t: float, detail: str) -> None:
        is_new = rule not in self._last_broken or t - self._last_broken[rule] > ONE_VIOLATION_WITHIN
        self._last_broken[rule] = t
        if is_new and len(self.violations) < MAX_VIOLATIONS:
            self.violations.append(Violation(rule, t, detail))
