"""The car touches nothing. Every contact counts, whoever caused it."""

from routes.geometry import KMH
from scenarios.judge.case import Rule
from scenarios.judge.moment import Moment
from sensors.road_users import ID, KIND, KINDS


class Collision(Rule):
    name = "collision"

    def each_step(self, moment: Moment) -> str | None:
        truth = moment.truth
        if not truth.contacts:
            return None
        names = {int(user[ID]): f"{KINDS[int(user[KIND])]} {int(user[ID])}" for user in truth.road_users}
        touched = " and ".join(names.get(contact, "the scenery") for contact in truth.contacts)
        return f"The car touched {touched} at {truth.speed / KMH:.0f} km/h."
