"""Choosing a refuge within the search budget."""

import math

from app.driver.refuges.pursuit import NOTICED, Pursuit, Target
from app.driver.situation import Situation, Skill
from app.driver.slots import action, fact, request
from app.driver.travel_range import travel_range
from controllers.speed_control import STANDSTILL
from controllers.speed_planning import stopping_distance

ENTRY_SPEED = 3.0  # m/s at which every refuge can be entered
STUCK = 10.0  # s past the overtime


class RefugeSearch(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._pursuit = situation.shared(Pursuit)
        self._deadline = math.inf
        self._overtime = 0.0

    @action("budget.limit")
    def limit_budget(self, seconds: float = 300.0) -> None:
        """Look for a refuge for at most `seconds` more."""
        self._deadline = min(self._deadline, self.now.t + seconds)

    @action("budget.allow_overtime")
    def allow_overtime(self, seconds: float = 40.0) -> None:
        """Allow `seconds` past the budget to reach the chosen refuge, or the next after a taken one."""
        self._overtime = seconds

    @fact("budget.spent")
    def budget_spent(self) -> bool:
        """The time to look for a refuge is up, or the car can't roll as far as the one that it chose."""
        now, target = self.now, self._pursuit.target
        if target is None:
            return now.t > self._deadline
        seconds = math.inf if now.t < self._deadline else self._deadline + self._overtime - now.t
        return seconds < 0 or target.first - now.odometer > travel_range(now, seconds)

    @fact("budget.overrun")
    def budget_overrun(self) -> bool:
        """The car still stands in some manoeuvre, long after the search budget ran out."""
        return self.now.t > self._deadline + self._overtime + STUCK and self.now.speed < STANDSTILL

    @action("refuge.find")
    def find(self) -> None:
        """Head for the nearest refuge that is not known to be taken, by any turn that the mission allows."""
        now, pursuit = self.now, self._pursuit
        braking = 0.75 * now.firm_braking
        slowing = stopping_distance(now.speed, braking) - stopping_distance(ENTRY_SPEED, braking, 0.0)
        seconds = self._deadline - now.t + (self._overtime if pursuit.skipped else 0.0)
        pursuit.index.look_aside()
        option = pursuit.options.nearest(max(slowing, 1.0), travel_range(now, seconds))
        pursuit.target = None
        if option and (not option.points or now.navigator.divert(option.points, now.pose, now.speed)):
            first = now.odometer + option.distance
            pursuit.target = Target(option.opening.refuge, first, first + option.length)
        now.plan_changed()

    @fact("refuge.none")
    def none_in_reach(self) -> bool:
        """The map shows no refuge within the budget."""
        return self._pursuit.target is None

    @fact("refuge.chosen")
    def chosen(self) -> bool:
        """The car has a refuge to head for."""
        return self._pursuit.target is not None

    @fact("refuge.missed")
    def missed(self) -> bool:
        """The car has passed the last place to turn in."""
        target = self._pursuit.target
        if target is None or self._pursuit.span():
            return False
        return self.now.odometer > target.last + (NOTICED if self.course.change else 0.0)

    @fact("refuge.taken")
    def taken(self) -> bool:
        """The chosen refuge is the occupied one, and has no room further on."""
        pursuit = self._pursuit
        is_chosen = pursuit.target is not None and pursuit.target.refuge is pursuit.occupied_ahead()
        return is_chosen and pursuit.way_in() is None and self.course.in_lane

    @request("refuge.pass")
    def pass_by(self) -> None:
        """Drive past the occupied refuge, and count it as skipped."""
        if (taken := self._pursuit.occupied_ahead()) and self._pursuit.target:
            self._pursuit.skipped.add(taken.id)
