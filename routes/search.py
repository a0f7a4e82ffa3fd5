"""Dijkstra's search over the lane graph, in which a lane change takes room."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from routes.geometry import LEFT, RIGHT
from routes.lane_graph import EPSILON, Change, LaneGraph
from routes.lanes import Lane

CHANGE_COST = 25.0  # m of detour that a route takes to spare a lane change
LATENESS_COST = 1e-5  # per metre before a change, so that of equal routes the one that changes first wins


class Arrival(NamedTuple):
    """One way of getting to a place on a lane."""

    lane: int
    station: float
    cost: float = 0.0
    metres: float = 0.0
    previous: "Arrival | None" = None
    change: Change | None = None  # the lane change that ends here
    is_via: bool = False  # the route must be in this lane here

    def __repr__(self) -> str:
        return f"Arrival({self.lane}, {self.station})"  # the default would spell out the whole way


def cost_along(lane: Lane, first: float, last: float) -> float:
    """Outside junctions all lanes abreast cost the same, so that no route weaves to cut a bend."""
    return last - first if lane.junction else abs(lane.road_s_at(last) - lane.road_s_at(first))


def advance(graph: LaneGraph, arrival: Arrival, station: float) -> Arrival:
    """Further along the same lane."""
    cost = arrival.cost + cost_along(graph.lanes[arrival.lane], arrival.station, station)
    return Arrival(arrival.lane, station, cost, arrival.metres + station - arrival.station, arrival)


def enter(graph: LaneGraph, arrival: Arrival, lane: int) -> Arrival:
    """On to the start of a following lane."""
    end = advance(graph, arrival, graph.lanes[arrival.lane].path.length)
    return Arrival(lane, 0.0, end.cost, end.metres, arrival)


def explore(
    graph: LaneGraph,
    sources: Iterable[Arrival],
    change_length: float,
    change_cost: float = CHANGE_COST,
    max_metres: float = math.inf,
) -> Iterator[Arrival]:
    """Every arrival that no other betters, cheapest first. One betters another if it can drive there for less."""
    order = count()
    queue = sorted((source.cost, next(order), source) for source in sources)
    settled: dict[int, list[Arrival]] = defaultdict(list)
    while queue:
        arrival = heapq.heappop(queue)[2]
        if any(_betters(graph, other, arrival) for other in settled[arrival.lane]):
            continue
        settled[arrival.lane].append(arrival)
        yield arrival
        for after in _moves(graph, arrival, change_length, change_cost):
            if after.metres <= max_metres:
                heapq.heappush(queue, (after.cost, next(order), after))


def _betters(graph: LaneGraph, arrival: Arrival, other: Arrival) -> bool:
    if not arrival.station - EPSILON <= other.station <= graph.end_of(arrival.lane, arrival.station) + EPSILON:
        return False
    return arrival.cost + cost_along(graph.lanes[arrival.lane], arrival.station, other.station) <= other.cost + EPSILON


def _moves(graph: LaneGraph, arrival: Arrival, change_length: float, change_cost: float) -> Iterator[Arrival]:
    for lane in graph.onward(arrival.lane, arrival.station):
        yield enter(graph, arrival, lane)
    for side in (LEFT, RIGHT):
        for change in graph.changes(arrival.lane, arrival.station, side, change_length):
            start = advance(graph, arrival, change.leaves[0].first)
            cost = start.cost + change_cost + LATENESS_COST * start.metres
            cost += sum(cost_along(graph.lanes[lane], first, last) for lane, first, last in change.leaves)
            end = change.enters[-1]
            yield Arrival(end.lane, end.last, cost, start.metres + change_length, arrival, change)
