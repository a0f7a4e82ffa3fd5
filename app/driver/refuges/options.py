"""The nearest refuge that the car can get to, and the way there."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.driver.landmarks import Landmarks, position_on
from app.driver.refuges.index import Opening, RefugeIndex, Span
from app.driver.situation import Situation
from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.path import OFF_THE_MAP
from routes.planning import distances_from

PROBE_SPACING = 15.0  # m
ACROSS_THE_ROAD = 15.0  # m; the length of a route leaves its moves sideways out
LONGEST_TRY = 400.0  # m of a long refuge that one route covers
GUIDE_SPACING = 50.0  # m between the points that hold a new route to the mission's


class Option(NamedTuple):
    opening: Opening
    distance: float  # to where the car can first turn in
    length: float  # over which it can
    points: list[LanePosition]  # of the route there; empty where the course already leads past it


class RefugeOptions:
    def __init__(self, situation: Situation, index: RefugeIndex) -> None:
        self._now = situation
        self._index = index

    def nearest(self, after: float, within: float) -> Option | None:
        """Of those that the car can turn into no sooner than `after` metres from here."""
        if not self._index.refuges:
            return None
        search = self._along_the_mission if self._now.navigator.confined else self._by_any_turn
        option = search(after, within)
        return option if option and option.distance <= within else None

    def _by_any_turn(self, after: float, within: float) -> Option | None:
        course, navigator = self._now.course, self._now.navigator
        after = min(after, max(course.path.length - course.s, 0.0))
        start = course.position_at(course.s + after)
        if start.lane == OFF_THE_MAP:
            return None
        reach, here = (
            distances_from(navigator.road_map, start, max(within - after, 0.0), navigator.change_length),
            course.path.pose_at(course.s + after),
        )
        probes = [
            (straight, along, opening)
            for refuge in self._index.refuges
            for opening in self._index.openings(refuge)
            for straight, along in _probes(opening, here, within - after)
        ]
        best: tuple[float, float, Opening] | None = None
        for straight, along, opening in sorted(probes, key=lambda probe: probe[0]):
            if best and straight - ACROSS_THE_ROAD > best[0]:  # no route is shorter than the straight line
                break
            distance = reach.to(position_on(opening.refuge.path, along))
            if distance < (best[0] if best else math.inf):
                best = distance, along, opening
        if best is None:
            return None
        distance, along, opening = best
        return self._option(opening, along, after + distance, [start])

    def _along_the_mission(self, after: float, within: float) -> Option | None:
        navigator, route = self._now.navigator, self._now.mission.route
        assert route is not None
        for lap, span in self._mission_spans_ahead():
            here = navigator.progress - lap - span.origin
            opening = self._index.next_opening(
                span, here + after + (0.0 if span.adjoins else 2 * navigator.change_length)
            )
            if opening is None:
                continue
            along = max(opening.first_start, here + after)
            option = self._option(opening, along, along - here, [])
            if span.adjoins and navigator.on_mission:
                return option._replace(points=[])
            guides = (
                np.arange(after + GUIDE_SPACING, option.distance - GUIDE_SPACING, GUIDE_SPACING) + navigator.progress
            )
            return option._replace(
                points=[*(position_on(route.path, s % route.path.length) for s in guides), *option.points]
            )
        return None

    @staticmethod
    def _option(opening: Opening, along: float, distance: float, before: list[LanePosition]) -> Option:
        last = max(min(opening.last_start, along + LONGEST_TRY), 0.0)
        end = min(opening.end, last + opening.end - opening.last_start)
        points = [*before, *(position_on(opening.refuge.path, s) for s in (last, end))]
        return Option(opening, distance, max(last - along, 0.0), points)

    def _mission_spans_ahead(self) -> Iterator[tuple[float, Span]]:
        """Each with the length of the laps before it."""
        mission = self._now.mission
        assert mission.route is not None
        for lap in (0.0, mission.route.path.length) if mission.loop else (0.0,):
            yield from ((lap, span) for span in self._mission_spans if span.last + lap > self._now.navigator.progress)

    @cached_property
    def _mission_spans(self) -> list[Span]:
        route = self._now.mission.route
        assert route is not None
        spans = self._index.spans_on(Landmarks(self._now.road_map, route.path))
        if not self._now.mission.loop:
            return spans
        # A loop may start beside a refuge, which is then one span across the seam.
        if (
            len(spans) > 1
            and spans[0].refuge is spans[-1].refuge
            and spans[0].first < 1.0
            and spans[-1].last > route.path.length - 1.0
        ):
            spans[-1] = spans[-1]._replace(last=spans[0].last + route.path.length)
        return spans


def _probes(opening: Opening, here: Pose, within: float) -> Iterator[tuple[float, float]]:
    """Places along an opening, each after its distance in a straight line."""
    path, first, last = opening.refuge.path, max(opening.first_start, 0.0), max(opening.last_start, 0.0)
    along = np.append(np.arange(first, last, PROBE_SPACING), last)
    samples = (along / path.spacing).astype(np.int64)
    straight = np.hypot(path.x[samples] - here.x, path.y[samples] - here.y)
    near = straight < within + ACROSS_THE_ROAD
    return zip(straight[near].tolist(), along[near].tolist(), strict=True)
