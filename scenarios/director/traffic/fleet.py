"""Keeps the vehicles' slots, and chooses the lanes that each will take."""

import math
import random
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from routes.geometry import Floats, Ints
from routes.lane_graph import EPSILON
from routes.lanes import LanePosition
from scenarios.director.lane_walks import straightest
from scenarios.director.traffic.driving import step_fleet
from scenarios.director.traffic.motion import advance, write_row
from scenarios.director.traffic.network import Network
from scenarios.director.traffic.records import BACKGROUND, LOOK_AHEAD, VEHICLE, WAY_LANES, Record, Records
from sensors.road_users import CAR, COLUMNS, SIZES, Size


@dataclass(frozen=True)
class Entrant:
    """A vehicle about to appear."""

    role: int
    at: LanePosition
    speed: float
    cruise_speed: float
    limit_share: float = math.inf
    kind: int = CAR
    size: Size = SIZES[CAR]
    lanes: Sequence[int] = ()  # to take after the first, before it chooses for itself
    distance: float = math.inf  # after which it leaves


class Fleet:
    def __init__(self, network: Network, ids: Iterator[int], rng: random.Random) -> None:
        self.network = network
        self.background_count = 0
        self._ids = ids
        self._rng = rng
        self._vehicles = np.zeros(8, VEHICLE)
        self._slots: dict[int, int] = {}
        self._free = list(range(len(self._vehicles)))
        self._planned: dict[int, deque[int]] = {}

    def __len__(self) -> int:
        return len(self._slots)

    def find(self, vehicle_id: int | None) -> Record | None:
        """The vehicle's record, good until the next `add`; None once it has left."""
        return self._vehicles[self._slots[vehicle_id]] if vehicle_id in self._slots else None

    def background_speed(self) -> float | None:
        speeds = self._vehicles["speed"][self._vehicles["active"] & (self._vehicles["role"] == BACKGROUND)]
        return float(speeds.mean()) if len(speeds) else None

    def add(self, entrant: Entrant) -> tuple[int, Floats]:
        """Returns its id and its `road_users` row."""
        if not self._free:
            self._free = list(range(len(self._vehicles), 2 * len(self._vehicles)))
            self._vehicles = np.concatenate((self._vehicles, np.zeros(len(self._free), VEHICLE)))
        vehicle_id, slot = next(self._ids), self._free.pop()
        self._slots[vehicle_id], self._planned[vehicle_id] = slot, deque(entrant.lanes)
        self.background_count += entrant.role == BACKGROUND
        self._vehicles[slot] = 0
        vehicle = self._vehicles[slot]
        vehicle["id"], vehicle["kind"], vehicle["role"], vehicle["active"] = vehicle_id, entrant.kind, entrant.role, 1
        vehicle["length"], vehicle["width"], vehicle["height"] = entrant.size
        vehicle["speed"], vehicle["cruise_speed"] = entrant.speed, entrant.cruise_speed
        vehicle["limit_share"], vehicle["leaves_at"] = entrant.limit_share, entrant.distance
        vehicle["offset"] = vehicle["wanted_offset"] = entrant.at.offset
        vehicle["way_start"] = vehicle["way_end"] = -entrant.at.station
        vehicle["cleared_to"] = vehicle["stopped_for"] = -math.inf
        vehicle["free_run"] = LOOK_AHEAD
        self._append(vehicle, entrant.at.lane)
        self._extend(vehicle)
        row = np.empty(COLUMNS)
        advance(vehicle, self.network.lanes, self.network.samples, 0.0)
        write_row(vehicle, row)
        return vehicle_id, row

    def remove(self, vehicle_id: int | None) -> None:
        if vehicle_id in self._slots:
            slot = self._slots.pop(vehicle_id)
            del self._planned[vehicle_id]
            self.background_count -= int(self._vehicles[slot]["role"] == BACKGROUND)
            self._vehicles[slot]["active"] = False
            self._free.append(slot)

    def set_role(self, vehicle_id: int | None, role: int) -> None:
        if (vehicle := self.find(vehicle_id)) is not None:
            self.background_count += (role == BACKGROUND) - int(vehicle["role"] == BACKGROUND)
            vehicle["role"] = role

    def step(
        self, colours: Ints, others: Floats, car: Floats, yaw_rate: float, claims: Records, hardest: float, step: float
    ) -> Floats:
        """Returns the rows of `others` and of the fleet. `hardest` is the braking that the road allows."""
        net = self.network
        rows, calls = step_fleet(
            self._vehicles, net.lanes, net.samples, net.lines, net.conflicts,
            colours, others, car, yaw_rate, claims, hardest, step,
        )  # fmt: skip
        for slot in calls.tolist():
            vehicle = self._vehicles[slot]
            if vehicle["leaving"]:
                self.remove(int(vehicle["id"]))
            else:
                self._extend(vehicle)
        return rows

    def _extend(self, vehicle: Record) -> None:
        road_map, planned = self.network.road_map, self._planned[int(vehicle["id"])]
        wanted_end = min(vehicle["odometer"] + LOOK_AHEAD, vehicle["leaves_at"])
        while vehicle["way_end"] < wanted_end and vehicle["lane_count"] < WAY_LANES:
            last = int(vehicle["way"][vehicle["lane_count"] - 1])
            length = road_map.lanes[last].path.length
            passable = road_map.graph.end_of(last, max(vehicle["odometer"] - vehicle["way_end"] + length, 0.0))
            choices = self.network.choices(last)
            if planned:
                self._append(vehicle, planned.popleft())
            elif not choices or passable < length - EPSILON:
                vehicle["leaves_at"] = vehicle["way_end"] - length + passable
                return
            elif vehicle["role"] == BACKGROUND:
                self._append(vehicle, self._rng.choice(choices))
            else:
                self._append(vehicle, straightest(road_map, road_map.graph.onward(last)))

    def _append(self, vehicle: Record, lane: int) -> None:
        self.network.prepare(lane)
        vehicle["way"][vehicle["lane_count"]] = lane
        vehicle["lane_count"] += 1
        vehicle["way_end"] += self.network.lanes[lane]["length"]
