"""Road events that change the map: signs, lights, crosswalks and speed zones."""

from collections.abc import Sequence

import numpy as np

from routes.geometry import KMH, LEFT, RIGHT
from routes.lane_graph import Span
from routes.lanes import Crosswalk, LanePosition, Signal, SignalKind, StopLine
from routes.road_map import RoadMap
from scenarios.director.lane_walks import carriageway, walk
from scenarios.director.settings import RoadEvent
from scenarios.positions import Placer

CROSSWALK_WIDTH = 3.0  # m along the road
LINE_TO_CROSSWALK = 1.5  # m
POLE_SETBACK = 0.8  # m
RADAR_ZONE = (30.0, 15.0)  # m before and after a radar in which its limit is posted


def signal_id(number: int) -> str:
    return f"event-{number}"


def event_position(event: RoadEvent, number: int, placer: Placer) -> LanePosition:
    at = placer.on_lane(event.at, f"events.{number}.at")
    return LanePosition(at.lane, min(max(at.station, 0.0), placer.road_map.lanes[at.lane].path.length))


def add_road_events(road_map: RoadMap, events: Sequence[RoadEvent], placer: Placer) -> RoadMap:
    """The map that the driver, the judge, the world and the window all get."""
    signals: list[Signal] = []
    lines: list[StopLine] = []
    crosswalks: list[Crosswalk] = []
    zones: list[tuple[int, float, float, float]] = []
    for number, event in enumerate(events):
        at, name = event_position(event, number, placer), signal_id(number)
        across = [at, *carriageway(road_map, at, LEFT)[1], *carriageway(road_map, at, RIGHT)[1]]
        our_way = [other for other in across if road_map.lanes[other.lane].runs_with(road_map.lanes[at.lane])]
        if event.kind == "stop_sign":
            signals.append(_pole(road_map, at, name, "stop"))
            lines += [StopLine(name, "stop", lane, station) for lane, station, _ in our_way]
        elif event.kind in ("speed_zone", "speed_radar"):
            before, after = RADAR_ZONE if event.kind == "speed_radar" else (0.0, event.length)
            for start in our_way:
                spans = walk(road_map, start, before, backwards=True) + walk(road_map, start, after)
                zones += [(*span, event.speed_kmh * KMH) for span in spans if span.last > span.first]
        else:
            crosswalks.append(_crosswalk(road_map, at, across))
        if event.kind == "crosswalk_light":
            signals.append(_pole(road_map, at, name, "light"))
            for start in across:
                back = walk(road_map, start, CROSSWALK_WIDTH / 2 + LINE_TO_CROSSWALK, backwards=True)[-1]
                lines.append(StopLine(name, "light", back.lane, back.first))
    return road_map.with_additions(signals, lines, crosswalks, zones) if events else road_map


def _pole(road_map: RoadMap, at: LanePosition, name: str, kind: SignalKind) -> Signal:
    lane = road_map.lanes[at.lane]
    edge, _ = carriageway(road_map, at, lane.kerb_side)
    x, y, _ = lane.path.pose_at(at.station, lane.kerb_side * (edge + POLE_SETBACK))
    return Signal(name, kind, x, y, float(lane.path.z[lane.path.index(at.station)]))


def _crosswalk(road_map: RoadMap, at: LanePosition, across: list[LanePosition]) -> Crosswalk:
    path, half = road_map.lanes[at.lane].path, CROSSWALK_WIDTH / 2
    left, right = carriageway(road_map, at, LEFT)[0], -carriageway(road_map, at, RIGHT)[0]
    centre = path.pose_at(at.station)
    outline = [centre.moved(*corner)[:2] for corner in ((half, left), (-half, left), (-half, right), (half, right))]
    spans: list[Span] = []
    for start in across:
        back = walk(road_map, start, half, backwards=True)[-1]
        spans += walk(road_map, LanePosition(back.lane, back.first), CROSSWALK_WIDTH)
    return Crosswalk(np.array(outline), float(path.z[path.index(at.station)]), tuple(spans))
