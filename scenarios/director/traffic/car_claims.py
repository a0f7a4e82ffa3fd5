"""Our car's claims on the junctions ahead, as other drivers would read them from its place, speed and indicator."""

import math

import numpy as np

from controllers.vehicle import Indicator
from routes.geometry import wrap_angle
from routes.lanes import LanePosition
from scenarios.director.stage import Stage
from scenarios.director.traffic.bodies import OUR_CAR
from scenarios.director.traffic.records import CLAIM, NOBODY, Records
from scenarios.director.traffic.right_of_way import AMBER_BRAKING, CLAIM_HORIZON

INTERVAL = 0.2  # s between readings
MAX_HEADING_ERROR = math.radians(50)
MAX_LANES = 60


class CarClaims:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._claims = np.zeros(0, CLAIM)
        lanes = (lane for lane in stage.road_map.lanes if lane.drivable)
        self._map_has_gates = any(lane.junction is not None or len(lane.predecessors) > 1 for lane in lanes)
        self._next_reading = 0.0

    def update(self, indicator: Indicator) -> Records:
        stage = self._stage
        if stage.t >= self._next_reading and self._map_has_gates:
            self._next_reading = stage.t + INTERVAL - 1e-6
            self._claims = np.array(self._read(indicator), CLAIM)
        elif len(self._claims):
            self._claims["front"] += stage.car.speed * stage.step
        return self._claims

    def _read(self, indicator: Indicator) -> list[tuple[object, ...]]:
        stage = self._stage
        road_map, speed, length = stage.road_map, stage.car.speed, stage.car.length
        horizon = 20 + speed * CLAIM_HORIZON
        claims: list[tuple[object, ...]] = []
        seen: set[int] = set()
        pending = [(at.lane, at.station + length / 2, False, True) for at in self._lanes_under()]
        while pending and len(seen) < MAX_LANES:
            index, front, held, likely = pending.pop()
            if index in seen or front < -horizon:
                continue
            seen.add(index)
            lane, record = road_map.lanes[index], stage.fleet.network.lanes[index]
            stage.fleet.network.prepare(index)
            if record["gate"] < math.inf:
                to_gate = record["gate"] - front
                committed = to_gate < 0 or (likely and speed**2 > 2 * AMBER_BRAKING * to_gate)
                claims.append((front, length, speed, index, OUR_CAR, NOBODY, committed, held))
                if committed and lane.junction is not None:
                    rest_of_junction = [i for i in lane.successors if road_map.lanes[i].junction is not None]
                    claims += [
                        (front - lane.path.length, length, speed, i, OUR_CAR, NOBODY, True, False)
                        for i in rest_of_junction
                    ]
            for line in road_map.stop_lines_on(index):
                held = held or (line.station > front and stage.lights.colours.get(line.signal) == "red")
            for i in lane.successors:
                shown = len(lane.successors) == 1 or road_map.lanes[i].turn == (indicator or "straight")
                if road_map.lanes[i].drivable:
                    pending.append((i, front - lane.path.length, held, likely and shown))
        return claims

    def _lanes_under(self) -> list[LanePosition]:
        car, road_map = self._stage.car, self._stage.road_map
        return [
            at
            for at in road_map.lanes_at(car.pose.x, car.pose.y, car.z)
            if road_map.lanes[at.lane].drivable
            and abs(wrap_angle(road_map.lanes[at.lane].path.pose_at(at.station).yaw - car.pose.yaw)) < MAX_HEADING_ERROR
        ]
