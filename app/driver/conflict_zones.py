"""The stretches of the course on which the body could touch a car in another lane."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba import njit

from app.driver.landmarks import Landmarks, Run, Stretch, overlapping
from app.driver.situation import Situation, Skill
from controllers.trajectory import YAW, X, Y
from routes.geometry import Bools, Floats, box_separation
from routes.junctions import BODY_LENGTH, BODY_WIDTH, Conflict
from routes.lane_table import SAME_LEVEL
from routes.lanes import Lane

SPARE = 0.1  # m all round the body


class Zone(NamedTuple):
    stretch: Stretch  # of the car's centre
    conflict: Conflict


class ConflictZones(Skill):
    """The map's conflicts are those of two cars. A larger body, on its own line, meets more lanes and for longer."""

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._known_for: Landmarks | None = None
        self._swept: dict[Stretch, list[Zone]] = {}

    def between(self, first: float, last: float) -> list[Zone]:
        """Those that the car's centre has not left at `first`, on the lanes that it reaches by `last`."""
        body, landmarks, lanes = self.now.vehicle.body, self.course.landmarks, self.now.road_map.lanes
        extra = body.extra_overhang
        zones = [
            Zone(Stretch(run.origin + conflict.enter - extra, run.origin + conflict.leave + extra), conflict)
            for run in landmarks.runs_between(first - extra, last + extra)
            if not (body.outsize and lanes[run.lane].junction)
            for conflict in self.now.road_map.conflicts(run.lane)
            if conflict.kind != "split"
        ]
        for junction in overlapping(landmarks.junctions, first - extra, last + extra) if body.outsize else ():
            zones += self._swept_in(junction)
        return [zone for zone in zones if zone.stretch.last > first]

    def _swept_in(self, junction: Stretch) -> list[Zone]:
        if self._known_for is not self.course.landmarks:
            self._known_for, self._swept = self.course.landmarks, {}
        if junction not in self._swept:
            self._swept[junction] = list(self._sweep(junction))
        return self._swept[junction]

    def _sweep(self, junction: Stretch) -> Iterator[Zone]:
        road_map, path, car = self.now.road_map, self.course.path, self.now.vehicle
        runs = [run for run in self.course.landmarks.runs_between(*junction) if road_map.lanes[run.lane].junction]
        mapped = {conflict.other: conflict for run in runs for conflict in road_map.conflicts(run.lane)}
        along = slice(
            path.index(junction.first - car.body.extra_overhang), path.index(junction.last + car.length / 2) + 1
        )
        poses = np.vstack((self.course.trajectory.samples[[X, Y, YAW], along], path.z[along]))
        for other in self._other_lanes(runs):
            known = mapped.get(other.index)
            if known and known.kind == "split":
                continue
            theirs = np.array((other.path.x, other.path.y, other.path.heading, other.path.z))
            touching = _touching(poses, car.length + 2 * SPARE, car.width + 2 * SPARE, theirs)
            if touching.any():
                here, there = path.s[along][touching.any(axis=1)].tolist(), other.path.s[touching.any(axis=0)].tolist()
                # Whoever needs another's lane to get round gives way.
                kind, gives_way = (known.kind, known.gives_way) if known else ("cross", True)
                yield Zone(
                    Stretch(here[0], here[-1]),
                    Conflict(other.index, kind, here[0], here[-1], there[0], there[-1], gives_way),
                )

    def _other_lanes(self, runs: list[Run]) -> Iterator[Lane]:
        lanes, own = self.now.road_map.lanes, {run.lane for run in runs}
        junctions = {lanes[index].junction for index in own}
        return (lane for lane in lanes if lane.junction in junctions and lane.drivable and lane.index not in own)


@njit(cache=True)
def _touching(own: Floats, length: float, width: float, theirs: Floats) -> Bools:
    """For each pair of poses, given as rows of x, y, yaw and z, whether the body meets a car's."""
    touching = np.zeros((own.shape[1], theirs.shape[1]), np.bool_)
    for i in range(own.shape[1]):
        body = (own[0, i], own[1, i], own[2, i], length, width)
        for k in range(theirs.shape[1]):
            car = (theirs[0, k], theirs[1, k], theirs[2, k], BODY_LENGTH, BODY_WIDTH)
            touching[i, k] = abs(own[3, i] - theirs[3, k]) < SAME_LEVEL and box_separation(body, car) < 0
    return touching
