"""Shows each step to every rule, and keeps the margins, the outcome and the verdict."""

from collections.abc import Callable

from controllers.vehicle import Vehicle
from scenarios.judge.avoidability import weigh_contact
from scenarios.judge.case import Case
from scenarios.judge.endings import Endings
from scenarios.judge.measures import Measures
from scenarios.judge.moment import Moment, Outcome, Verdict, Violation
from scenarios.judge.rule import Check, Rule
from scenarios.judge.rules.best_refuge import BestRefuge
from scenarios.judge.rules.collision import Collision
from scenarios.judge.rules.deceleration import Deceleration
from scenarios.judge.rules.detection import Detection
from scenarios.judge.rules.ending import Ending
from scenarios.judge.rules.false_alarm import FalseAlarm
from scenarios.judge.rules.hazard_lights import HazardLights
from scenarios.judge.rules.headway import Headway
from scenarios.judge.rules.imposed_braking import ImposedBraking
from scenarios.judge.rules.indicator import Indicator
from scenarios.judge.rules.lane_keeping import LaneKeeping
from scenarios.judge.rules.lateral_acceleration import LateralAcceleration
from scenarios.judge.rules.off_road import OffRoad
from scenarios.judge.rules.progress import Progress
from scenarios.judge.rules.rear_gap import RearGap
from scenarios.judge.rules.red_light import RedLight
from scenarios.judge.rules.speed_limit import SpeedLimit
from scenarios.judge.rules.standstill import Standstill
from scenarios.judge.rules.stop_lane import StopLane
from scenarios.judge.rules.stop_place import StopPlace
from scenarios.judge.rules.stop_position import StopPosition
from scenarios.judge.rules.stop_sign import StopSign
from scenarios.judge.rules.wrong_way import WrongWay
from scenarios.judge.scoresheet import Margin, Scoresheet
from scenarios.judge.untested import what_went_untested
from scenarios.scenario import Scenario

RULES: tuple[type[Rule], ...] = (
    Collision,
    OffRoad,
    LaneKeeping,
    RedLight,
    StopSign,
    SpeedLimit,
    WrongWay,
    Headway,
    ImposedBraking,
    Progress,
    FalseAlarm,
    Detection,
    Deceleration,
    HazardLights,
    LateralAcceleration,
    Indicator,
    RearGap,
    Standstill,
    StopPosition,
    StopPlace,
    StopLane,
    BestRefuge,
    Ending,
)

OwnEnding = Callable[[Moment], Outcome | None]


class Judge:
    """`ending` takes the place of the judge's own, and of the rule on how a run should end."""

    def __init__(self, scenario: Scenario, vehicle: Vehicle, ending: OwnEnding | None = None) -> None:
        case = self.case = Case(scenario, vehicle)
        self.measures = Measures(case)
        self.outcome: Outcome | None = None
        self._ending = ending or Endings(case, case.duration).outcome
        self._sheet = Scoresheet((rule.name for rule in RULES), case.last_broken)
        off = {*case.settings.off, *([Ending.name] if ending else [])}
        self._rules = [rule(case) for rule in RULES if rule.name not in off]
        self._in_fallback = [rule for rule in self._rules if rule.is_checked_each_step()]
        self._everyday = [rule for rule in self._in_fallback if not rule.in_fallback_only]
        self._untested = ""

    @property
    def violations(self) -> list[Violation]:
        """In the order in which they were found."""
        return self._sheet.violations

    @property
    def margins(self) -> dict[str, Margin | None]:
        return self._sheet.margins

    @property
    def verdict(self) -> Verdict:
        if self.violations or self.outcome in (None, "aborted"):
            return "fail"
        return "inconclusive" if self._untested else "pass"

    @property
    def why_inconclusive(self) -> str:
        return self._untested if self.verdict == "inconclusive" else ""

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    def observe(self, moment: Moment) -> None:
        case, enter, t = self.case, self._sheet.enter, moment.truth.t
        case.update(moment)
        self.measures.update(moment)
        for other in moment.truth.contacts:
            if other not in case.contacts:
                case.contacts[other] = weigh_contact(case, other)
        for rule in self._in_fallback if case.failure.detection else self._everyday:
            if check := rule.each_step(moment):
                enter(rule.name, rule.unit, rule.limit, check, t)
        self.outcome = self._ending(moment)
        if self.outcome:
            self._untested = what_went_untested(case, moment)
            for rule in self._rules:
                if check := rule.at_the_end(moment, self.outcome):
                    enter(rule.name, rule.unit, rule.limit, check, t)

    def note(self, rule: str, t: float, detail: str) -> None:
        """A breach that someone else has found, of something that allows none."""
        self._sheet.enter(rule, "times", 0.0, Check(-1.0, lambda: detail), t)
