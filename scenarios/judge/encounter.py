"""How hard one road user would have to brake for the car, had it carried on until it saw the car come into its lane.

Nothing that it really did afterwards counts, but which way it took. If it was already braking by then, it is also
judged from where that began, so that a quick reaction of its own cannot excuse the car.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from routes.geometry import Box, Floats
from routes.lanes import Lane
from scenarios.judge.bodies import name_of
from scenarios.judge.ways import Way, stretch_taken
from sensors.road_users import ID, LENGTH, WIDTH, X, Y

REACTION_TIME = 0.4  # s
MOST_SPEEDING = 1.2  # of the limit
NO_BRAKING_HELPS = 20.0  # m/s², which stands for that
SIDE_ROOM = 0.2  # m by which the other wants to clear the car
TURNED_OFF = 1.5  # m from its way
LONGEST_STEP = 15.0  # m that anyone gets in a step


def braking_needed(speed: float, room: float, after: float) -> float:
    """The least steady deceleration, from the reaction time on, with which it has not covered `room` by `after`."""
    if speed * after <= room:
        return 0.0
    left, braking_for = room - speed * REACTION_TIME, after - REACTION_TIME
    if left <= 0:
        return NO_BRAKING_HELPS
    stops_sooner = 2 * left / speed < braking_for
    needed = speed**2 / (2 * left) if stops_sooner else 2 * (speed * after - room) / braking_for**2
    return min(needed, NO_BRAKING_HELPS)


@dataclass
class Passage:
    """The car's drive through one junction."""

    entry: int | None  # the lane that it came by
    lights: dict[str, str]  # as it came
    lane: Lane | None = None  # that it seems to follow
    is_over: bool = False


class Start(NamedTuple):
    """From where a road user is taken to carry on, and to react."""

    t: float
    speed: float
    back: float = 0.0  # m before where it is as the car comes into its lane


class Encounter:
    def __init__(
        self, user: Floats, way: Way, station: float, car_station: float, lane: Lane, starts: Sequence[Start]
    ) -> None:
        """`station` is the user's on `way`, and `lane` the one that the car has come into. The first start is now."""
        t = starts[0].t
        self.id, self.who, self.lane, self.began = int(user[ID]), name_of(user), lane, t
        self.needed, self.needed_at = 0.0, t
        self.passage: Passage | None = None  # where the right of way depends on how the car goes on
        self.blocked_at: float | None = None  # when the car was last in its way
        self.is_void = False  # it was past, or turned off, before the car was in its way
        self._way, self._station, self._car_station = way, station, car_station
        own_lane = way.lanes[0].path
        fastest = MOST_SPEEDING * own_lane.speed_limit.item(own_lane.index(station))
        self._starts = [start._replace(speed=min(start.speed, fastest)) for start in starts]
        self._front, self._rear = station + user[LENGTH] / 2, station - user[LENGTH] / 2
        _, self._offset = way.place(user[X], user[Y], station, LONGEST_STEP)
        self._half_width = user[WIDTH] / 2 + SIDE_ROOM
        self._met_at = car_station
        forks = [start for before, start in zip(way.lanes, way.starts[1:], strict=False) if len(before.successors) > 1]
        self._first_fork = min((fork for fork in forks if fork < car_station), default=math.inf)

    @property
    def way_is_known(self) -> bool:
        """Whether it can no longer turn off before the place where they meet."""
        return self._first_fork == math.inf or self._station >= self._met_at

    def follow(self, t: float, car: Box, user: Sequence[float] | None) -> None:
        if user is not None and not self.way_is_known:
            self._station, offset = self._way.place(user[X], user[Y], self._station, LONGEST_STEP)
            self.is_void |= self._station > self._first_fork and abs(offset - self._offset) > TURNED_OFF
        self._car_station, _ = self._way.place(car[0], car[1], self._car_station, LONGEST_STEP)
        strip = self._offset - self._half_width, self._offset + self._half_width
        first, last = stretch_taken(self._way.line, car, self._car_station, *strip)
        if first == math.inf:
            return
        if self.blocked_at is None:
            self._met_at = first
            self._starts = [s for s in self._starts if self._rear - s.back + s.speed * (t - s.t) <= last]
            is_past = user is not None and self._way.place(user[X], user[Y], first, first - self._rear)[0] > last
            self.is_void |= is_past or not self._starts
        self.blocked_at = t
        for start in self._starts:
            if (needed := braking_needed(start.speed, first - self._front + start.back, t - start.t)) > self.needed:
                self.needed, self.needed_at = needed, t
