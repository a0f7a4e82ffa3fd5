"""The Leaderboard's checks that the judge does not make in the same way."""

import math

from routes.road_map import RoadMap
from scenarios.judge.moment import STANDSTILL
from scenarios.judge.placement import Placement
from scenarios.scoring.penalties import MIN_SPEED, OUTSIDE_LANES, Infraction
from sensors.road_users import BICYCLE, ID, KIND, KINDS, PEDESTRIAN
from worlds.world import Truth

SAME_PLACE = 5.0  # m
SAME_ACTOR = 5.0  # s
BESIDE_THE_LANE = 0.5  # m
CHECKPOINTS = 4


def where(truth: Truth) -> str:
    """In CARLA's frame, as the route file is."""
    return f"at t={truth.t:.1f} s (x={truth.pose.x:.1f}, y={-truth.pose.y:.1f}, z={truth.z:.1f})"


class Collisions:
    """One crash is counted once, however long the contact lasts."""

    def __init__(self) -> None:
        self._last_place: tuple[float, float] | None = None
        self._last_time: dict[int, float] = {}

    def check(self, truth: Truth) -> Infraction | None:
        if self._last_place and math.dist(self._last_place, truth.pose[:2]) > SAME_PLACE:
            self._last_place = None
        if self._last_place or truth.speed < STANDSTILL:
            return None
        for other in truth.contacts:
            if truth.t - self._last_time.get(other, -math.inf) > SAME_ACTOR:
                self._last_place, self._last_time[other] = truth.pose[:2], truth.t
                kind = next((int(row[KIND]) for row in truth.road_users if row[ID] == other), None)
                is_vehicle = kind is not None and kind <= BICYCLE
                key = "pedestrian" if kind == PEDESTRIAN else "vehicle" if is_vehicle else "layout"
                what = "the scenery" if kind is None else f"{KINDS[kind]} {other}"
                return Infraction(f"collisions_{key}", f"The car hit {what} {where(truth)}")
        return None


class OutsideLanes:
    def __init__(self, road_map: RoadMap) -> None:
        self._road_map = road_map
        self._last: Truth | None = None
        self._first_outside: Truth | None = None
        self._driven = self._outside = 0.0

    def update(self, truth: Truth, at: Placement | None, allows_wrong_way: bool) -> None:
        distance = math.dist(self._last.pose[:2], truth.pose[:2]) if self._last else 0.0
        self._last, self._driven = truth, self._driven + distance
        if distance and not self._is_inside(truth, at, allows_wrong_way):
            self._outside += distance
            self._first_outside = self._first_outside or truth

    def result(self) -> list[Infraction]:
        if self._first_outside is None:
            return []
        share = self._outside / self._driven
        message = (
            f"The car drove {self._outside:.1f} m ({share:.2%}) outside its lanes, first {where(self._first_outside)}"
        )
        return [Infraction(OUTSIDE_LANES, message, share)]

    def _is_inside(self, truth: Truth, at: Placement | None, allows_wrong_way: bool) -> bool:
        if at is None:
            return False
        if abs(at.offset) <= at.half_width and not at.oncoming:
            return True
        near = self._road_map.lanes_near(truth.pose.x, truth.pose.y, BESIDE_THE_LANE, truth.z, drivable_only=False)
        lanes = [self._road_map.lanes[found.lane] for found in near]
        lanes = [lane for lane in lanes if lane.drivable or lane.type == "parking"]
        return bool(lanes) and (not at.oncoming or allows_wrong_way or any(lane.junction is not None for lane in lanes))


class MinimumSpeed:
    """Compares the car's mean speed with the background traffic's over each quarter of the route."""

    def __init__(self) -> None:
        self._passed = 0
        self._own = self._traffic = 0.0

    def sample(self, speed: float, traffic_speed: float | None) -> None:
        if traffic_speed is not None:
            self._own, self._traffic = self._own + speed, self._traffic + traffic_speed

    def check(self, completion: float) -> Infraction | None:
        """`completion` is a share of the route."""
        if completion * CHECKPOINTS < self._passed + 1:
            return None
        ratio = self._own / self._traffic if self._traffic else 1.0
        self._passed, self._own, self._traffic = self._passed + 1, 0.0, 0.0
        message = f"The mean speed was {ratio:.1%} of the traffic's up to checkpoint {self._passed} of {CHECKPOINTS}"
        return Infraction(MIN_SPEED, message, 1 - ratio) if ratio < 1 else None
