"""Turns the way that the search found into legs, each with the whole window for its lane change."""

import math
from dataclasses import dataclass, field

from routes.lane_graph import EPSILON, Change, LaneGraph
from routes.path import Path
from routes.path_building import blend_legs, path_along
from routes.road_map import RoadMap
from routes.route import LaneChange, Leg, Route
from routes.search import Arrival

RUN_ON = 30.0  # m past the end of a window, for a car that is late
PROJECTION_REACH = 20.0  # m


@dataclass
class _Track:
    """Lanes that follow each other. Distances count from the start of the first lane."""

    graph: LaneGraph
    first: float
    lanes: list[int] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    length: float = 0.0
    last: float = 0.0  # where the path ends
    first_via: float = math.inf
    change: Change | None = None
    change_lane: int = 0  # the position in `lanes` at which the change begins
    window_end: float = 0.0

    def add(self, lane: int) -> None:
        self.lanes.append(lane)
        self.starts.append(self.length)
        self.length += self.graph.lanes[lane].path.length


def build_route(road_map: RoadMap, end: Arrival, change_length: float) -> Route:
    tracks = _tracks(road_map.graph, end)
    # Backwards, since each window must leave room for the next.
    for track, after in zip(tracks[-2::-1], tracks[::-1], strict=False):
        _open_window(track, after)
        _run_on(track)
    legs = tuple(_leg(road_map, track) for track in tracks)
    return Route(legs, blend_legs(legs, 2 * change_length))


def _tracks(graph: LaneGraph, end: Arrival) -> list[_Track]:
    arrivals = [end]
    while arrivals[-1].previous is not None:
        arrivals.append(arrivals[-1].previous)
    before = arrivals.pop()
    tracks = [_Track(graph, before.station)]
    tracks[0].add(before.lane)
    for arrival in reversed(arrivals):
        track = tracks[-1]
        if arrival.change:
            track.change, track.change_lane = arrival.change, len(track.lanes) - 1
            tracks.append(_Track(graph, arrival.change.enters[0].first))
            for span in arrival.change.enters:
                tracks[-1].add(span.lane)
        elif arrival.lane != before.lane or (arrival.station == 0 and arrival.metres > before.metres):
            track.add(arrival.lane)
        if arrival.is_via:
            tracks[-1].first_via = min(tracks[-1].first_via, tracks[-1].starts[-1] + arrival.station)
        before = arrival
    tracks[-1].last = tracks[-1].starts[-1] + end.station
    return tracks


def _open_window(track: _Track, after: _Track) -> None:
    """Lengthens the track for as long as the next one runs alongside and the change can still be made."""
    assert track.change is not None
    graph, (side, leaves, _) = track.graph, track.change
    for span in leaves[1:]:
        track.add(span.lane)
    deadline = after.window_end - sum(s.last - s.first for s in after.change.leaves) if after.change else after.last
    deadline = min(deadline, after.first_via)
    station = leaves[-1].last
    for position in range(len(leaves) - 1, len(after.lanes)):
        lane, target = graph.lanes[track.lanes[-1]], graph.lanes[after.lanes[position]]
        end = graph.window_end(lane.index, station, side) or station
        end = max(min(end, lane.station_beside(target, deadline - after.starts[position])), station)
        track.window_end = track.starts[-1] + end
        if end < lane.path.length - EPSILON or position + 1 == len(after.lanes):
            break
        onward = graph.beside(after.lanes[position + 1], -side)
        if onward is None or onward not in graph.onward(lane.index) or graph.window_end(onward, 0.0, side) is None:
            break
        track.add(onward)
        station = 0.0


def _run_on(track: _Track) -> None:
    graph, station = track.graph, track.window_end - track.starts[-1]
    added: set[int] = set()
    while track.length < track.window_end + RUN_ON and (onward := set(graph.onward(track.lanes[-1], station)) - added):
        track.add(min(onward, key=lambda lane: (graph.lanes[lane].turn != "straight", lane)))
        added.add(track.lanes[-1])
        station = 0.0
    track.last = min(track.window_end + RUN_ON, track.starts[-1] + graph.end_of(track.lanes[-1], station))


def _leg(road_map: RoadMap, track: _Track) -> Leg:
    path = path_along(road_map, track.lanes, track.first, track.last - track.starts[-1])
    if track.change is None:
        return Leg(path, None)
    first = track.starts[track.change_lane] + track.change.leaves[0].first
    return Leg(
        path, LaneChange(track.change.side, _on_path(track, path, first), _on_path(track, path, track.window_end))
    )


def _on_path(track: _Track, path: Path, distance: float) -> float:
    """The path's `s` at a distance along the track. Smoothing makes the two differ a little."""
    position = max(i for i, start in enumerate(track.starts) if start <= distance)
    x, y, _ = track.graph.lanes[track.lanes[position]].path.pose_at(distance - track.starts[position])
    near = (distance - track.first) * path.length / max(track.last - track.first, EPSILON)
    return min(max(path.project(x, y, near, PROJECTION_REACH)[0], 0.0), path.length)
