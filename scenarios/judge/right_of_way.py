"""Who may go first in a junction, by the lights and by the map."""

from collections.abc import Mapping

from routes.junctions import SIGN_REACH, way_through
from routes.lanes import Lane
from routes.road_map import RoadMap


def has_priority(road_map: RoadMap, theirs: Lane, own: Lane, lights: Mapping[str, str]) -> bool:
    """Of traffic on `theirs` over the car on `own`, with the lights as they were when the car came to the junction."""
    red_for_them, red_for_the_car = _is_red(road_map, theirs, lights), _is_red(road_map, own, lights)
    if red_for_them or red_for_the_car:
        return not red_for_them
    return road_map.gives_way(own.index, theirs.index)


def entries_to(road_map: RoadMap, lane: Lane) -> list[int]:
    """The lanes outside its junction that lead to this one."""
    return way_through(road_map.lanes, lane)[0].predecessors


def _is_red(road_map: RoadMap, lane: Lane, lights: Mapping[str, str]) -> bool:
    """Whether the last light before this way through the junction is."""
    lane, passed = way_through(road_map.lanes, lane)[0], 0.0
    while passed < SIGN_REACH:
        for line in reversed(road_map.stop_lines_on(lane.index)):
            if line.kind == "light" and (lane.junction or passed + lane.path.length - line.station < SIGN_REACH):
                return lights.get(line.signal) == "red"
        passed += 0.1 if lane.junction else max(lane.path.length, 0.1)
        if not lane.predecessors or road_map.lanes[lane.predecessors[0]].junction:
            break
        lane = road_map.lanes[lane.predecessors[0]]
    return False
