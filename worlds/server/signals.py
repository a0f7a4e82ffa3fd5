"""The lights and signs that come with a map."""

import math
import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence

from routes.geometry import Pose
from routes.lanes import LanePosition, Signal, StopLine
from routes.road_map import RoadMap
from worlds.server.actor import Actor
from worlds.server.blueprints import Description
from worlds.server.wire import Box, Transform

RED, YELLOW, GREEN, OFF, UNKNOWN = range(5)
DEFAULT_TIMES = {GREEN: 10.0, YELLOW: 3.0, RED: 2.0}  # s; the red time is that for which the whole junction is red
TRIGGER_DEPTH = 3.0  # m before the stop line
SAME_APPROACH = 0.7  # the least cosine between two lanes under one trigger box

_NEXT_STAGE = {GREEN: YELLOW, YELLOW: RED, RED: GREEN}
_BLUEPRINTS = {"light": "traffic.traffic_light", "stop": "traffic.stop", "yield": "traffic.yield"}
_LIGHT_DETAILS = struct.Struct("<31sx4fI?B")


class Sign(Actor):
    """It stands at its pole. Its box is the trigger volume, with x across the lanes that it controls."""

    def __init__(self, id: int, signal: Signal, lines: Sequence[StopLine], road_map: RoadMap) -> None:
        spots = [_trigger_spot(line, road_map) for line in lines] or [(Pose(signal.x, signal.y, 0.0), signal.z, 2.0)]
        first, z, _ = spots[0]
        pole = Pose(signal.x, signal.y, first.yaw + math.pi / 2)
        super().__init__(id, Description.fixed(_BLUEPRINTS[signal.kind]), Transform.of(pole, z))
        self.signal = signal
        edges = [
            pole.to_local(spot.x, spot.y)[0] + side * width / 2
            for spot, _, width in spots
            if math.cos(spot.yaw - first.yaw) > SAME_APPROACH
            for side in (-1, 1)
        ]
        centre = ((min(edges) + max(edges)) / 2, -pole.to_local(first.x, first.y)[1], 1.0)
        self.box = Box(centre, ((max(edges) - min(edges)) / 2, TRIGGER_DEPTH / 2, 1.0))

    def details(self) -> bytes:
        return self.signal.id.encode()[:31]


class TrafficLight(Sign):
    def __init__(self, id: int, signal: Signal, lines: Sequence[StopLine], road_map: RoadMap) -> None:
        super().__init__(id, signal, lines, road_map)
        self.state, self.times = RED, dict(DEFAULT_TIMES)
        self.elapsed, self.is_frozen = 0.0, False

    def details(self) -> bytes:
        times = (self.times[GREEN], self.times[YELLOW], self.times[RED], self.elapsed)
        return _LIGHT_DETAILS.pack(super().details(), *times, self.signal.phase, self.is_frozen, self.state)


class LightGroup:
    """The lights of a junction. One phase at a time shows green, then yellow, then all show red."""

    def __init__(self, lights: list[TrafficLight]) -> None:
        self.lights = lights
        phases = sorted({light.signal.phase for light in lights})
        self._phases = [[light for light in lights if light.signal.phase == phase] for phase in phases]
        self.reset()

    def reset(self) -> None:
        for light in self.lights:
            light.state, light.elapsed = RED, 0.0
        self._turn = 0
        self._begin(GREEN)

    def advance(self, dt: float) -> None:
        lights = self._phases[self._turn]
        if lights[0].is_frozen:
            return
        for light in lights:
            light.elapsed += dt
        if lights[0].elapsed >= lights[0].times[self._stage] - 1e-9:
            for light in lights:
                light.elapsed = 0.0
            if self._stage == RED:
                self._turn = (self._turn + 1) % len(self._phases)
            self._begin(_NEXT_STAGE[self._stage])

    def _begin(self, stage: int) -> None:
        self._stage = stage
        for light in self._phases[self._turn]:
            light.state = stage


class Signals:
    def __init__(self, road_map: RoadMap, ids: Iterator[int]) -> None:
        self._road_map = road_map
        lines = defaultdict(list)
        for line in road_map.stop_lines:
            lines[line.signal].append(line)
        self.actors = [
            (TrafficLight if signal.kind == "light" else Sign)(next(ids), signal, lines[signal.id], road_map)
            for signal in road_map.signals.values()
        ]
        self.lights = {actor.signal.id: actor for actor in self.actors if isinstance(actor, TrafficLight)}
        grouped = defaultdict(list)
        for light in self.lights.values():
            grouped[light.signal.group or light.id].append(light)
        self.groups = [LightGroup(lights) for lights in grouped.values()]

    def group_of(self, light: TrafficLight) -> LightGroup:
        return next(group for group in self.groups if light in group.lights)

    def light_at(self, place: LanePosition | None, half_length: float) -> TrafficLight | None:
        """The light whose trigger box a vehicle with its centre here reaches into."""
        if place is None:
            return None
        lanes = self._road_map.lanes
        to_lane_end = lanes[place.lane].path.length - place.station
        for lane, start in (
            (place.lane, -place.station),
            *((next, to_lane_end) for next in lanes[place.lane].successors),
        ):
            for line in self._road_map.stop_lines_on(lane):
                if line.signal in self.lights and -half_length <= start + line.station <= half_length + TRIGGER_DEPTH:
                    return self.lights[line.signal]
        return None


def _trigger_spot(line: StopLine, road_map: RoadMap) -> tuple[Pose, float, float]:
    """The middle of the trigger box on one lane, the road's height there, and the lane's width."""
    path = road_map.lanes[line.lane].path
    sample = path.index(line.station)
    return path.pose_at(line.station - TRIGGER_DEPTH / 2), path.z.item(sample), path.width.item(sample)
