"""The lane graph as a GPS receiver can tell it: lanes that run abreast are one link."""

import heapq
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from routes.lanes import Lane
from routes.road_map import RoadMap

REMEMBERED_SEARCHES = 512


class Step(NamedTuple):
    distance: float  # from the end of the link where the search began, to the start of this one
    previous: int | None  # None where it follows that link directly


class Links:
    """A link is known by the index of its kerb-side lane, and measured along that lane."""

    def __init__(self, road_map: RoadMap) -> None:
        self.lanes = road_map.lanes
        abreast: dict[tuple[str, int, bool], list[Lane]] = defaultdict(list)
        for lane in road_map.lanes:
            if lane.drivable:
                abreast[lane.road, lane.section, lane.runs_forward].append(lane)
        ordered = (sorted(lanes, key=lambda lane: -abs(lane.id)) for lanes in abreast.values())
        self.members = {lanes[0].index: lanes for lanes in ordered}  # from the kerb inwards
        self.of_lane = {lane.index: link for link, lanes in self.members.items() for lane in lanes}
        self._successors = {
            link: sorted({self.of_lane[after] for lane in lanes for after in lane.successors})
            for link, lanes in self.members.items()
        }
        self.ahead_of = lru_cache(REMEMBERED_SEARCHES)(self._search)

    def length(self, link: int) -> float:
        return self.lanes[link].path.length

    def _search(self, link: int, limit: float) -> dict[int, Step]:
        """The shortest way to every link that starts within `limit` of this one's end (Dijkstra)."""
        steps: dict[int, Step] = {}
        queue = [(0.0, after, -1) for after in self._successors[link]]
        while queue:
            distance, current, previous = heapq.heappop(queue)
            if current not in steps:
                steps[current] = Step(distance, None if previous < 0 else previous)
                if (further := distance + self.length(current)) <= limit:
                    for after in self._successors[current]:
                        heapq.heappush(queue, (further, after, current))
        return steps

    def way(self, first: int, last: int, limit: float) -> list[int]:
        """The links after `first`, up to and with `last`."""
        steps, way = self.ahead_of(first, limit), [last]
        while (previous := steps[way[-1]].previous) is not None:
            way.append(previous)
        return way[::-1]

    def crossings(self, entry: int, onward: int, limit: float) -> list[tuple[Lane, ...]]:
        """Every chain of junction lanes, up to `limit` long, that leads from one link to another."""
        found = []
        growing: list[tuple[Lane, ...]] = [(lane,) for lane in self.members[entry]]
        while growing:
            chain = growing.pop()
            for after in (self.lanes[index] for index in chain[-1].successors):
                if after.junction is None:
                    if self.of_lane[after.index] == onward and len(chain) > 1:
                        found.append(chain[1:])
                elif after not in chain and sum(lane.path.length for lane in (*chain[1:], after)) <= limit:
                    growing.append((*chain, after))
        return list(dict.fromkeys(found))
