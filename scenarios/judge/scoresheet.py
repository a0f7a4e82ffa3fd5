"""Each rule's worst margin, and its breaches. Both come from the same checks, so they cannot disagree."""

from collections.abc import Iterable
from typing import NamedTuple

from scenarios.judge.moment import Violation
from scenarios.judge.rule import Check

ROUNDING = 1e-9  # a margin this near to 0 is 0
ONE_VIOLATION_WITHIN = 2.0  # s; a rule that stays broken is listed once
MAX_LISTED = 200  # breaches of one rule


class Margin(NamedTuple):
    margin: float
    limit: float
    unit: str
    t: float


class Scoresheet:
    def __init__(self, rules: Iterable[str], last_broken: dict[str, float]) -> None:
        self.margins: dict[str, Margin | None] = dict.fromkeys(rules)
        self.violations: list[Violation] = []
        self._last_broken = last_broken
        self._listed: dict[str, int] = {}

    def enter(self, rule: str, unit: str, limit: float, check: Check, now: float) -> None:
        margin, held = check.margin, self.margins.get(rule)
        if margin >= 0 and held and margin >= held.margin:
            return
        margin, t = margin if abs(margin) > ROUNDING else 0.0, now if check.t is None else check.t
        if held is None or margin < held.margin - ROUNDING:
            self.margins[rule] = Margin(margin, limit if check.limit is None else check.limit, unit, t)
        if margin < 0:
            is_new = rule not in self._last_broken or now - self._last_broken[rule] > ONE_VIOLATION_WITHIN
            self._last_broken[rule] = now
            if is_new and self._listed.get(rule, 0) < MAX_LISTED:
                self._listed[rule] = self._listed.get(rule, 0) + 1
                self.violations.append(Violation(rule, t, check.explain()))
