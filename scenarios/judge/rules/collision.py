"""The car touches nothing. Every contact counts, whoever caused it, unless the scenario excuses the unavoidable."""

from routes.geometry import KMH
from routes.wall_queries import walls_near
from scenarios.judge.bodies import gap_to_walls, name_of
from scenarios.judge.case import Case
from scenarios.judge.moment import Moment
from scenarios.judge.rule import HAIR, Check, Rule, worst

WALLS_WITHIN = 10.0  # m


class Collision(Rule):
    name, unit = "collision", "m"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._least_to_a_wall = WALLS_WITHIN
        self._next_wall_look = 0.0  # on the odometer

    def each_step(self, moment: Moment) -> Check | None:
        case, truth = self.case, moment.truth
        if truth.contacts:
            return self._touching(moment)
        to_a_user = None
        if case.nearest is not None:
            to_a_user = self._gap(case.least_gap, name_of(truth.road_users[case.nearest]))
        if not case.road_map.buildings or case.odometer < self._next_wall_look:
            return to_a_user
        walls, body = case.road_map.walls, case.body(truth)
        near = walls_near(walls, body[0], body[1], WALLS_WITHIN + body[3])
        gap = min(gap_to_walls(body, float(truth.z), walls.rows[near]), WALLS_WITHIN)
        self._least_to_a_wall = min(self._least_to_a_wall, gap)
        self._next_wall_look = (
            case.odometer + (gap - self._least_to_a_wall) / 2
        )  # a corner swings faster than the centre
        return worst(to_a_user, self._gap(gap, "a building") if gap < WALLS_WITHIN else None)

    def _gap(self, gap: float, what: str) -> Check:
        """Only the world says whether bodies touch, since its shapes may be finer than these boxes."""
        return Check(max(gap, 0.0) - self.limit, lambda: f"The car came within {gap:.2f} m of {what}.")

    def _touching(self, moment: Moment) -> Check:
        case, truth = self.case, moment.truth
        contacts = [case.contacts[other] for other in truth.contacts]
        if case.settings.excuse_unavoidable and not any(contact.avoidable for contact in contacts):
            return Check(0.0)
        touched = " and ".join(contact.who for contact in contacts)
        overlap = max(-case.least_gap, HAIR)
        return Check(-overlap - self.limit, lambda: f"The car touched {touched} at {truth.speed / KMH:.0f} km/h.")
