"""How far it is to a place in a refuge: by any legal route, along the mission's, or along the way that the car took."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from routes.geometry import arc_lengths
from routes.lanes import LanePosition
from routes.planning import distances_from
from routes.refuges import Refuge
from routes.swept.routing import for_body
from scenarios.judge.case import Case
from worlds.world import Truth

BESIDE_THE_ROUTE = 1.5  # m between the route and a refuge's lane, up to which they are one
SAME_DIRECTION = 0.9  # a cosine

WayTo = Callable[[Refuge, int], float]  # to a sample of the refuge; infinite where it cannot be reached


class Approach(NamedTuple):
    lead_in: float  # m to slow down and indicate
    change_length: float  # m for each change of lane
    reach: float

    def least(self, refuge: Refuge, sample: int, offset: float) -> float:
        """From a line that runs this far beside the refuge's lane."""
        changes = 0 if abs(offset) < BESIDE_THE_ROUTE else round(abs(offset) / refuge.path.width[sample])
        return self.lead_in + changes * self.change_length


def by_any_route(case: Case, start: LanePosition | None, approach: Approach) -> WayTo:
    lead_in, change_length, reach = approach
    starts = _positions_ahead(case, start.lane, start.station + lead_in) if start and reach > lead_in else []
    fitting = for_body(case.road_map, case.vehicle.body)
    searches = [distances_from(fitting, ahead, reach - lead_in, change_length) for ahead in starts]

    def way_to(refuge: Refuge, sample: int) -> float:
        entry = LanePosition(int(refuge.path.lane[sample]), float(refuge.path.station[sample]))
        return lead_in + min((search.to(entry) for search in searches), default=math.inf)

    return way_to


def along_the_route(case: Case, start: Truth, approach: Approach) -> WayTo:
    assert case.mission.route
    route = case.mission.route.path
    here, _ = route.project(*start.pose[:2])

    def way_to(refuge: Refuge, sample: int) -> float:
        s, offset = route.project(*refuge.path.xy[sample])
        at = route.index(s)
        if s > route.length or not _runs_beside(case, refuge, sample, route.lane[at], route.heading[at]):
            return math.inf
        way = s - here
        while way < approach.least(refuge, sample, offset):
            way += route.length if case.mission.loop else math.inf
        return way

    return way_to


def along_the_track(case: Case, track: Sequence[Truth], approach: Approach, needed: float) -> WayTo:
    """Only to places that the car went on `needed` metres beyond."""
    points = np.array([complex(*truth.pose[:2]) for truth in track])
    driven = arc_lengths(points)
    found = [case.road_map.locate(*truth.pose, z=truth.z) for truth in track]

    def way_to(refuge: Refuge, sample: int) -> float:
        x, y = refuge.path.xy[sample]
        at = int(np.abs(points - complex(x, y)).argmin())
        (ahead, offset), position = track[at].pose.to_local(x, y), found[at]
        if not position or not _runs_beside(case, refuge, sample, position.lane, track[at].pose.yaw):
            return math.inf
        way = float(driven[at] + ahead)
        is_beside = abs(ahead) <= max(track[at].speed, 1.0)
        return way if is_beside and approach.least(refuge, sample, offset) <= way <= driven[-1] - needed else math.inf

    return way_to


def _runs_beside(case: Case, refuge: Refuge, sample: int, lane: int, heading: float) -> bool:
    lanes = case.road_map.lanes
    same_road = lane >= 0 and lanes[lane].road == lanes[refuge.path.lane[sample]].road
    return same_road and math.cos(heading - refuge.path.heading[sample]) >= SAME_DIRECTION


def _positions_ahead(case: Case, lane_index: int, station: float) -> list[LanePosition]:
    lanes, pending, ends = case.road_map.lanes, [(lane_index, station)], []
    while pending:
        index, station = pending.pop()
        length = max(lanes[index].path.length, 0.1)
        if station <= length:
            ends.append(LanePosition(index, station))
        else:
            pending += [(after, station - length) for after in case.road_map.graph.onward(index)]
    return ends
