"""Brings a picture's roads to the refuges that a scenario declares, which may lie far from the route."""

import cmath
import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from routes.body import Body
from routes.geometry import LEFT, RIGHT, Floats
from routes.path import Path
from routes.picture_maps.ground import MARGIN, OPPOSED, room_beside, rooms_along
from routes.picture_maps.lanes import Fork, Road, lane_width, widened
from routes.picture_maps.planner import Planner, Stop
from routes.picture_maps.track import path_through
from routes.refuges import DECLARED_REACH, DECLARED_WIDTH

SPARE_WIDTH = 0.65  # m, for a vehicle that is too wide for the usual refuge
MOST_ANGLE = math.radians(3)  # between a refuge and the road that serves it
END_SLACK = 1.0  # m at each end of a refuge, which may be drawn right up to a wall
RUN_UPS = (10.0, 3.0)  # m of straight road before a refuge
FORK_EVERY = 4  # samples
FORK_BEND = 0.25  # share of the full lock, up to which a road may fork


class Bay(NamedTuple):
    """A declared refuge, beside these samples of a road."""

    road: int
    first: int
    last: int
    middle: Floats  # its offset at each of them
    reachable: bool


def bay_width(body: Body) -> float:
    return max(DECLARED_WIDTH, body.width + SPARE_WIDTH)


class BayRoads:
    """`roads` grows from the route's own. The car leaves that at the sample `last_fork` at the latest, if at all."""

    def __init__(self, planner: Planner, route: Road, last_fork: int | None) -> None:
        self.roads = [route]
        self._planner, self._last_fork = planner, last_fork

    def beside_the_route(self, start: complex, end: complex) -> Bay | None:
        return self._beside(0, self.roads[0].path, start, end)

    def lead_to(self, start: complex, end: complex) -> Bay | None:
        """Lays a road past the refuge, and ways to it from the route. None where no road fits beside it."""
        fitting = [
            (path, bay)
            for path in self._straights(start, end)
            if (bay := self._beside(len(self.roads), path, start, end))
        ]
        forks = self._forks()
        links = [
            (link[1].length, order, link)
            for order, (path, _) in enumerate(fitting)
            if (link := self._link(forks, 0, path))
        ]
        if not links:
            self.roads += [Road(path) for path, _ in fitting[:1]]
            return fitting[0][1]._replace(reachable=False) if fitting else None
        _, order, (fork, way) = min(links, key=lambda each: each[:2])
        path, bay = fitting[order]
        self.roads += [Road(path), Road(way, Fork(0, fork), Fork(bay.road, 0))]
        return bay

    def lead_back_to(self, bay: Bay) -> None:
        """For a car that has passed the refuge, or its fork: a way there from the route's end."""
        if self._last_fork is None or self.roads[0].joins or not bay.reachable:
            return
        path = self.roads[bay.road].path
        entry = Fork(bay.road, max(bay.first - round(RUN_UPS[0] / path.spacing), 0) if bay.road == 0 else 0)
        if link := self._link([self._last_fork], entry.sample, path):
            self.roads.append(Road(link[1], Fork(0, link[0]), entry))

    def _forks(self) -> list[int]:
        if self._last_fork is None:
            return []
        bend = np.abs(self.roads[0].path.curvature) * self._planner.body.turning_radius
        return [*(i for i in range(FORK_EVERY, self._last_fork, FORK_EVERY) if bend[i] < FORK_BEND), self._last_fork]

    def _link(self, forks: list[int], entry: int, path: Path) -> tuple[int, Path] | None:
        route = self.roads[0].path
        starts = [_stop_on(route, sample) for sample in forks]
        found = self._planner.link(starts, _stop_on(path, entry)) if starts else None
        return (forks[found[0]], widened(path_through(found[1].centres), self._planner.body)) if found else None

    def _straights(self, start: complex, end: complex) -> Iterator[Path]:
        """The roads that fit beside the refuge, either way and on either side."""
        planner, body = self._planner, self._planner.body
        for (first, last), side in product(((start, end), (end, start)), (RIGHT, LEFT)):
            length, facing = abs(last - first), (last - first) / abs(last - first)
            abreast = first - 1j * side * facing * (lane_width(body) + bay_width(body)) / 2
            for run_up in RUN_UPS:
                centres = abreast + facing * np.arange(-run_up, max(length - body.length, 0.0), 0.25)
                if rooms_along(planner.ground, body, centres, np.full(len(centres), facing)).min() >= MARGIN:
                    yield widened(path_through(abreast + facing * np.linspace(-run_up, length, 4)), body)
                    break

    def _beside(self, road: int, path: Path, start: complex, end: complex) -> Bay | None:
        for ends in ((start, end), (end, start)):
            for first in _passes(path, ends[0]):
                if bay := self._along(road, path, first, *ends):
                    return bay
        return None

    def _along(self, road: int, path: Path, first: int, start: complex, end: complex) -> Bay | None:
        body, last = self._planner.body, first + round(abs(end - start) / path.spacing)
        if last > len(path.s):
            return None
        samples = slice(first, last + 1)
        points, facings = path.points[samples], np.exp(1j * path.heading[samples])
        axis = cmath.exp(1j * cmath.phase(end - start))
        middle = ((start - points) / axis).imag
        side = LEFT if middle[0] > 0 else RIGHT
        apart = side * middle
        if (
            np.abs(np.angle(facings / axis)).max() > MOST_ANGLE
            or abs(((start - points[0]) / axis).real) > path.spacing
            or (apart < (path.width[samples] + bay_width(body)) / 2 - 0.05).any()
        ):
            return None
        needed, slack = apart + body.width / 2 + MARGIN / 2, round(END_SLACK / path.spacing)
        room = room_beside(self._planner.ground, points, facings, side, float(needed.max()), OPPOSED)
        return Bay(road, first, first + len(points) - 1, middle, True) if (room >= needed)[slack:-slack].all() else None


def _passes(path: Path, point: complex) -> list[int]:
    """The samples at which a path comes nearest to a point, each time that it passes."""
    away = np.abs(path.points - point)
    around = np.pad(away, 1, constant_values=math.inf)
    return [int(i) for i in np.flatnonzero((away <= around[:-2]) & (away < around[2:]) & (away < DECLARED_REACH))]


def _stop_on(path: Path, sample: int) -> Stop:
    return Stop(complex(path.x[sample], path.y[sample]), float(path.heading[sample]))
