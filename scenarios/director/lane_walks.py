"""Following the lane graph from a place, without turning where there is a choice."""

from collections.abc import Iterable

from routes.lane_graph import Span
from routes.lanes import Lane, LanePosition
from routes.road_map import RoadMap

MAX_LANES = 2000  # ends a walk round a ring of lanes with no length
NARROW_STRIP = 1.0  # m; a median narrower than this is no more than paint


def length_of(spans: Iterable[Span]) -> float:
    return sum(span.last - span.first for span in spans)


def straightest(road_map: RoadMap, candidates: Iterable[int]) -> int:
    def bend(index: int) -> tuple[bool, bool, float]:
        lane = road_map.lanes[index]
        return not lane.drivable, lane.turn != "straight", abs(lane.path.heading[-1] - lane.path.heading[0])

    return min(candidates, key=bend)


def walk(road_map: RoadMap, start: LanePosition, distance: float, backwards: bool = False) -> list[Span]:
    """The lanes over `distance`, or up to a dead end, in the order they are met."""
    lane, station = road_map.lanes[start.lane], start.station
    spans = []
    for _ in range(MAX_LANES):
        first, last = (station - distance, station) if backwards else (station, station + distance)
        spans.append(Span(lane.index, max(first, 0.0), min(last, lane.path.length)))
        distance -= length_of(spans[-1:])
        linked = lane.predecessors if backwards else lane.successors
        linked = [index for index in linked if road_map.lanes[index].drivable == lane.drivable]
        if distance < 1e-6 or not linked:
            break
        lane = road_map.lanes[straightest(road_map, linked)]
        station = lane.path.length if backwards else 0.0
    return spans


def position_along(spans: Iterable[Span], distance: float) -> tuple[LanePosition, list[int]]:
    """The place `distance` into spans that are in travel order, and the lanes that follow it."""
    *rest, final = spans
    for i, span in enumerate(rest):
        if distance < span.last - span.first:
            return LanePosition(span.lane, span.first + distance), [later.lane for later in (*rest[i + 1 :], final)]
        distance -= span.last - span.first
    return LanePosition(final.lane, min(final.first + distance, final.last)), []


def lanes_beside(road_map: RoadMap, at: LanePosition, side: int) -> list[tuple[Lane, float, float]]:
    """The lanes to one side, nearest first, each with the station level with `at` and its width there."""
    own = road_map.lanes[at.lane]
    found: list[tuple[Lane, float, float]] = []
    lane = own
    while (index := lane.neighbour(side if lane.runs_with(own) else -side)) is not None:
        lane = road_map.lanes[index]
        station = lane.station_beside(own, at.station)
        found.append((lane, station, float(lane.path.width[lane.path.index(station)])))
    return found


def next_driving_lane(road_map: RoadMap, at: LanePosition, side: int) -> LanePosition | None:
    """The drivable lane that adjoins on one side, whichever way it runs."""
    for lane, station, width in lanes_beside(road_map, at, side):
        if width >= NARROW_STRIP:
            return LanePosition(lane.index, station) if lane.drivable else None
    return None


def carriageway(road_map: RoadMap, at: LanePosition, side: int) -> tuple[float, list[LanePosition]]:
    """How far the drivable lanes reach to one side of a lane's centre, and which they are."""
    path = road_map.lanes[at.lane].path
    reach = edge = float(path.width[path.index(at.station)]) / 2
    lanes = []
    for lane, station, width in lanes_beside(road_map, at, side):
        reach += width
        if lane.drivable:
            edge = reach
            lanes.append(LanePosition(lane.index, station))
        elif reach - edge > 2 * NARROW_STRIP:
            break
    return edge, lanes
