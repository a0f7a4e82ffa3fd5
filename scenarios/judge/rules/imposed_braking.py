"""Nobody with the right of way would need over 3.7 m/s² to avoid the car because of a move that it began."""

from scenarios.judge.encounter import NO_BRAKING_HELPS, Encounter
from scenarios.judge.followers import MAX_BRAKING
from scenarios.judge.moment import Moment, Outcome
from scenarios.judge.rule import Check, Rule


class ImposedBraking(Rule):
    name, unit, standard_limit = "imposed_braking", "m/s²", MAX_BRAKING

    def each_step(self, moment: Moment) -> Check | None:
        return self._check(self.case.encounters.hardest) if len(moment.truth.road_users) else None

    def at_the_end(self, moment: Moment, outcome: Outcome) -> Check | None:
        encounters = self.case.encounters
        return self._check(encounters.hardest_still_open()) if len(moment.truth.road_users) else None

    def _check(self, encounter: Encounter | None) -> Check:
        if encounter is None or not encounter.needed:
            return Check(self.limit)
        needed, who = encounter.needed, encounter.who
        what = "no braking would avoid it" if needed >= NO_BRAKING_HELPS else f"it would need {needed:.2f} m/s²"
        return Check(
            self.limit - needed,
            lambda: f"The car moved into the way of {who}, and {what}; the limit is {self.limit:g} m/s².",
            t=encounter.needed_at,
        )
