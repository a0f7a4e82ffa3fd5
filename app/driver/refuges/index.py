"""Which refuges lie along a path, and what is known of them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.driver.landmarks import Landmarks
from app.driver.refuges.survey import RefugeSurvey, view_of_refuges
from app.driver.situation import Situation
from controllers.pulling_over import HEAD_START, last_start
from routes.lanes import Lane
from routes.refuges import Refuge
from sensors.road_users import STANDING_FOR

SURVEY_PERIOD = 0.19  # s, in a fallback
IDLE_SURVEY_PERIOD = 0.49  # s
PARKED_AFTER = 1.0  # s
DRIFT = 5.0  # m by which distances along a path and along a refuge may part from one lane to the next


class Span(NamedTuple):
    """A refuge along a path."""

    refuge: Refuge
    first: float
    last: float
    origin: float  # the path's `s` where the refuge begins
    adjoins: bool  # no lane lies between


class Opening(NamedTuple):
    """A stretch of a refuge, not known to be taken, that the car fits into. Distances are along the refuge."""

    refuge: Refuge
    first_start: float
    last_start: float
    end: float


class RefugeIndex:
    def __init__(self, situation: Situation) -> None:
        self._now = situation
        self.surveys: dict[int, RefugeSurvey] = {}
        self._by_lane: dict[int, list[tuple[Refuge, float, float, float]]] = defaultdict(list)
        self.refuges = [each for each in situation.mission.refuges if each.is_wide_enough(situation.vehicle.width)]
        for refuge in self.refuges:
            for run in Landmarks(situation.road_map, refuge.path).runs:
                self._by_lane[run.lane].append((refuge, run.first - run.origin, run.last - run.origin, run.origin))
        self._on_course: tuple[Landmarks | None, list[Span]] = (None, [])
        self._last_starts: dict[tuple[int, float], float] = {}
        self._surveyed_at = -math.inf

    def survey(self, refuge: Refuge) -> RefugeSurvey:
        if refuge.id not in self.surveys:
            self.surveys[refuge.id] = RefugeSurvey(refuge, self._now.vehicle.width)
        return self.surveys[refuge.id]

    def look(self) -> None:
        """Surveys the refuges in view, a few times a second."""
        now = self._now
        if now.t - self._surveyed_at > (SURVEY_PERIOD if now.lamps.hazard else IDLE_SURVEY_PERIOD):
            self._surveyed_at = now.t
            for span in self.ahead():
                if span.first > now.course.s + view_of_refuges(now):
                    break
                self.survey(span.refuge).look(now, self.along(span))

    def look_aside(self) -> None:
        """Notes what the object list shows parked in refuges off the course, so that the car does not turn for them."""
        now, on_course = self._now, {span.refuge.id for span in self.beside_the_carriageway()}
        standing = now.perception.tracks[now.perception.tracks[:, STANDING_FOR] > PARKED_AFTER]
        for refuge in self.refuges if len(standing) and now.perception.objects_ok else ():
            in_sight = np.hypot(refuge.path.x - now.pose.x, refuge.path.y - now.pose.y).min() < now.perception.sight
            if in_sight and refuge.id not in on_course:
                self.survey(refuge).note_parked(standing, now.t)

    def ahead(self) -> Iterator[Span]:
        """The refuges that adjoin the rest of this leg, nearest first."""
        return (span for span in self.beside_the_carriageway() if span.adjoins)

    def beside_the_carriageway(self) -> list[Span]:
        """Those, and the ones that lie beyond other lanes."""
        course = self._now.course
        if self._on_course[0] is not course.landmarks:
            self._on_course = course.landmarks, self.spans_on(course.landmarks)
        spans = self._on_course[1]
        while spans and spans[0].last < course.s:
            del spans[0]
        return spans

    def along(self, span: Span) -> float:
        """How far along a refuge the car is; negative before it."""
        now = self._now
        roughly = now.course.s - span.origin
        return (
            roughly if now.course.s < span.first else span.refuge.path.project(now.pose.x, now.pose.y, roughly, 15.0)[0]
        )

    def openings(
        self, refuge: Refuge, first: float = 0.0, last: float = math.inf, seen: bool = True
    ) -> Iterator[Opening]:
        """Those between `first` and `last` along a refuge. Without `seen`, as if nothing were known to be in it."""
        known = self.surveys.get(refuge.id) if seen else None
        for start, end in known.open_stretches if known else [(0.0, refuge.path.length)]:
            end = min(end, last)
            if (refuge.id, end) not in self._last_starts:
                self._last_starts[refuge.id, end] = last_start(refuge, end, self._now.vehicle)
            opening = Opening(
                refuge, max(start - HEAD_START, first - HEAD_START), self._last_starts[refuge.id, end], end
            )
            if opening.first_start <= opening.last_start:
                yield opening

    def next_opening(self, span: Span, here: float, seen: bool = True) -> Opening | None:
        """The first opening of a span that a car at `here` along the refuge has not passed."""
        openings = self.openings(span.refuge, span.first - span.origin, span.last - span.origin, seen)
        return next((opening for opening in openings if opening.last_start >= here), None)

    def spans_on(self, landmarks: Landmarks) -> list[Span]:
        """The refuges beside a path's lanes, or beside other lanes of its carriageway."""
        spans: list[Span] = []
        for run in landmarks.runs if self._by_lane else ():
            lane = self._now.road_map.lanes[run.lane]
            for beside in self._carriageway(lane):
                scale = lane.path.length / max(beside.path.length, 1e-6)
                for refuge, first, last, lane_start in self._by_lane.get(beside.index, ()):
                    first, last = max(run.origin + first * scale, run.first), min(run.origin + last * scale, run.last)
                    if first <= last:
                        _append(spans, Span(refuge, first, last, run.origin - lane_start, beside is lane))
        return sorted(spans, key=lambda span: span.first)

    def _carriageway(self, lane: Lane) -> Iterator[Lane]:
        yield lane
        lanes = self._now.road_map.lanes
        while (
            (index := lane.neighbour(lane.kerb_side)) is not None
            and lanes[index].drivable
            and lanes[index].runs_with(lane)
        ):
            lane = lanes[index]
            yield lane


def _append(spans: list[Span], new: Span) -> None:
    for index in range(len(spans) - 1, max(len(spans) - 4, -1), -1):
        old = spans[index]
        continues = old.refuge is new.refuge and old.adjoins == new.adjoins and new.first - old.last < 2.0
        if continues and abs(new.origin - old.origin) < DRIFT + 0.05 * (old.last - old.first):
            spans[index] = old._replace(last=new.last)
            return
    spans.append(new)
