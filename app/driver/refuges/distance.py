"""The way to the stopping place in the next refuge, all through the drive."""

import math

from app.driver.landmarks import overlapping
from app.driver.refuges.pursuit import Pursuit
from app.driver.situation import Situation
from controllers.pulling_over import usual_entry

REFRESH = 0.49  # s; the odometer fills in between
SEARCH_REACHES = (300.0, 5000.0)  # m; the short search mostly does, and costs far less
SEARCH_AFTER = 1000.0  # m, or once the car has passed a junction


class ShoulderDistance:
    def __init__(self, situation: Situation, refuges: Pursuit) -> None:
        self._now = situation
        self._refuges = refuges
        self._usual_entry = usual_entry(0.0, 1.0, situation.vehicle)
        self._stop_at: float | None = None  # on the odometer
        self._way_in = 0.0  # its length: beside a refuge, the stopping place moves along with the car
        self._refreshed = -math.inf
        self._searched: tuple[float, float | None] = (-math.inf, None)  # the odometer then, and at what was found

    def metres(self) -> float | None:
        now = self._now
        if self._refuges.entered and now.stopping_place is not None:
            return max(now.stopping_place - now.course.s, 0.0)
        if now.t - self._refreshed > REFRESH:
            self._refreshed, self._stop_at = now.t, self._find()
        return None if self._stop_at is None else max(self._stop_at - now.odometer, self._way_in)

    def _find(self) -> float | None:
        now, refuges = self._now, self._refuges
        on_course = filter(None, map(refuges.way_into, refuges.index.beside_the_carriageway()))
        if way := refuges.way_in() if refuges.target else next(on_course, None):
            self._searched, self._way_in = (-math.inf, None), way.entry.stop - way.entry.start
            return now.odometer + way.entry.stop - way.here
        self._way_in = self._usual_entry
        if refuges.target and refuges.target.first > now.odometer and not refuges.occupied():
            return refuges.target.first + self._usual_entry
        searched_at, found = self._searched
        s, since = now.course.s, now.odometer - searched_at
        junctions = overlapping(now.course.landmarks.junctions, s - since, s) if since < SEARCH_AFTER else ()
        turned = since >= SEARCH_AFTER or any(s - since < junction.last <= s for junction in junctions)
        if turned or (found is not None and found < now.odometer + self._usual_entry):
            option = next(filter(None, (refuges.options.nearest(0.0, reach) for reach in SEARCH_REACHES)), None)
            found = now.odometer + max(option.distance, now.speed, 2.0) + self._usual_entry if option else None
            self._searched = now.odometer, found
        return found
