"""Road events that act: speed radars, and pedestrians who cross at a set time."""

import math
from typing import NamedTuple

import numpy as np

from routes.geometry import KMH, LEFT, RIGHT, Pose
from routes.lane_table import SAME_LEVEL
from routes.lanes import LanePosition
from scenarios.director.actors import walks_into_car
from scenarios.director.lane_walks import carriageway
from scenarios.director.settings import RoadEvent
from scenarios.director.stage import Stage
from sensors.road_users import BICYCLE, KIND, LENGTH, PEDESTRIAN, SIZES, SPEED, YAW, X, Y

RADAR_TOLERANCE = 1.0 * KMH
WALKING_SPEED = 1.3  # m/s
FASTEST_WALK = 3.0  # m/s
KERB_SETBACK = 1.0  # m
ABREAST = 0.7  # m between pedestrians
FAIR_BRAKING = 3.0  # m/s² that pedestrians may ask of a driver


class Ticket(NamedTuple):
    t: float
    speed_kmh: float
    limit_kmh: float


class Radar:
    def __init__(self, stage: Stage, event: RoadEvent, at: LanePosition, tickets: list[Ticket]) -> None:
        path = stage.road_map.lanes[at.lane].path
        self._stage, self._limit_kmh, self._tickets = stage, event.speed_kmh, tickets
        self._pose, self._z = path.pose_at(at.station), path.z[path.index(at.station)]
        self._left, self._right = (carriageway(stage.road_map, at, side)[0] for side in (LEFT, RIGHT))
        self._ahead = math.inf

    def step(self) -> None:
        car = self._stage.car
        ahead, left = self._pose.to_local(car.pose.x, car.pose.y)
        passes = self._ahead < 0 <= ahead and -self._right < left < self._left and abs(car.z - self._z) < SAME_LEVEL
        self._ahead = ahead
        if passes and car.speed > self._limit_kmh * KMH + RADAR_TOLERANCE:
            self._tickets.append(Ticket(self._stage.t, car.speed / KMH, self._limit_kmh))


class TimedPedestrian:
    """Waits at the kerb, then walks to and fro for the event's duration, and ends on a kerb again."""

    def __init__(self, stage: Stage, event: RoadEvent, at: LanePosition, number: int) -> None:
        lane = stage.road_map.lanes[at.lane]
        side = lane.kerb_side * (-1) ** number
        near, far = (carriageway(stage.road_map, at, s)[0] + KERB_SETBACK for s in (side, -side))
        centre = lane.path.pose_at(at.station)
        x, y, yaw = centre.moved((number - (event.count - 1) / 2) * ABREAST, side * near)
        self._stage, self._start, self._centre = stage, event.start, centre
        self._kerb, self._width = Pose(x, y, yaw - side * math.pi / 2), near + far
        self._crossings = max(round(event.duration * WALKING_SPEED / self._width), 1)
        self._speed = min(self._crossings * self._width / event.duration, FASTEST_WALK)
        self._walked = 0.0
        self._prop = stage.props.add(PEDESTRIAN, self._kerb, float(lane.path.z[lane.path.index(at.station)]))

    def step(self) -> None:
        stage = self._stage
        if stage.t < self._start or not self._crossings:
            return
        here, there = self._kerb.moved(self._walked), self._kerb.moved(self._walked + self._speed * stage.step)
        if self._walked == 0 and self._someone_cannot_stop():
            stage.props.move(self._prop, here, 0.0)
        elif self._walked >= self._width or walks_into_car(stage, here, there, *SIZES[PEDESTRIAN][:2]):
            x, y, yaw = self._kerb.moved(self._width)
            self._crossings -= self._walked >= self._width
            self._kerb, self._walked = Pose(x, y, yaw + math.pi), max(self._width - self._walked, 0.0)
            stage.props.move(self._prop, here, 0.0)
        else:
            self._walked += self._speed * stage.step
            stage.props.move(self._prop, there, self._speed)

    def _someone_cannot_stop(self) -> bool:
        users = self._stage.road_users
        rows = np.vstack((users[users[:, KIND] <= BICYCLE], self._stage.car.row()))
        dx, dy, speed = self._centre.x - rows[:, X], self._centre.y - rows[:, Y], rows[:, SPEED]
        ahead = dx * np.cos(rows[:, YAW]) + dy * np.sin(rows[:, YAW])
        braking = min(FAIR_BRAKING, self._stage.hardest_braking / 2)
        needed = rows[:, LENGTH] / 2 + self._width / 2 + speed + speed**2 / (2 * braking)
        return bool(np.any((speed > WALKING_SPEED) & (ahead > -rows[:, LENGTH] / 2) & (np.hypot(dx, dy) < needed)))
