"""The route that the car is on, where it is along it, and the poses planned for it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.driver.landmarks import Landmarks, position_on
from controllers.trajectory import TIGHTEST_SWERVE, Trajectory, shift_length, steering_preview
from controllers.vehicle import Vehicle
from routes.geometry import Pose, wrap_angle
from routes.lanes import Lane, LanePosition
from routes.path import OFF_THE_MAP, SPACING, Path
from routes.path_building import path_along
from routes.road_map import RoadMap
from routes.route import LaneChange, Leg, Route
from routes.swept.swing import swing_along

KEPT_BEHIND = 30.0  # m of path that stay when it is extended
LOOK_BACK = 160.0  # m
ON_THE_PATH = 0.2  # m; joining a path from nearer than this does not count as a move sideways
SETTLING_ACCELERATION = 0.6  # m/s² sideways, when joining a new path


class LeftLane(NamedTuple):
    """The lane that the car is changing from."""

    leg: Leg
    moved: float  # its `s` less that of the new leg
    offset: float  # of its centre


class Course:
    s: float  # of the car's centre, along `path`
    offset: float  # from the driving line
    trajectory: Trajectory
    left_lane: LeftLane | None

    def __init__(
        self, road_map: RoadMap, vehicle: Vehicle, route: Route, pose: Pose, speed: float, as_drawn: bool = False
    ) -> None:
        """With `as_drawn`, even a long vehicle keeps its centre on the route."""
        self._map = road_map
        self._swings = vehicle.body.outsize and not (as_drawn or road_map.site)
        self._vehicle = vehicle
        self._road_behind: tuple[int, Path] | None = None
        self.follow(route, pose, speed)

    def follow(self, route: Route, pose: Pose, speed: float) -> None:
        """Takes a route that starts beside the car, and plans a smooth way onto it."""
        self._enter(list(route.legs), pose, near=0.0)
        self.trajectory.shift(self.s, shift_length(self.offset, speed + 2, SETTLING_ACCELERATION, self._vehicle), 0.0)
        if abs(self.offset) + abs(self.trajectory.slope_at(self.s)) * self._vehicle.length < ON_THE_PATH:
            self.trajectory.settled_from = self.s

    def change_lane(self, pose: Pose, length: float) -> None:
        """Goes over to the next leg within `length`."""
        left_behind, s = self.legs[0], self.s
        self._enter(self.legs[1:], pose, near=s - self.change.first if self.change else 0.0)
        self.trajectory.shift(self.s, length, 0.0)
        self.left_lane = LeftLane(left_behind, s - self.s, self.offset)

    def abort_change(self, pose: Pose, speed: float, swerving: float) -> None:
        """Goes back to the leg before."""
        if self.left_lane:
            self._enter([self.left_lane.leg, *self.legs], pose, near=self.s + self.left_lane.moved)
            self.return_to_centre(speed, swerving)

    def return_to_centre(self, speed: float, swerving: float) -> None:
        aside = abs(self.offset) + 2 * self._drift(speed, swerving)
        self.trajectory.shift(self.s, shift_length(max(aside, 0.5), speed, swerving, self._vehicle), 0.0)

    def can_turn_back(self, speed: float, swerving: float, centre: float) -> bool:
        """Whether the move under way can still be undone within the lane whose centre is at the offset `centre`."""
        reach = abs(self.offset - centre) + self._drift(speed, swerving) + self.nose_aside + self._vehicle.width / 2
        return reach < self.half_width_at(self.s)

    @property
    def nose_aside(self) -> float:
        """How far the nose leads the centre in a move sideways."""
        return abs(self.trajectory.slope_at(self.s)) * self._vehicle.length / 2

    def extend(self, route: Route) -> None:
        """Appends a route that starts where this one ends."""
        last, following = self.legs[-1].path, route.legs[0]
        on_last_leg = len(self.legs) == 1
        dropped = max(self.s - KEPT_BEHIND, 0.0) if on_last_leg else 0.0
        path = _joined(last, dropped, following.path)
        change, moved = following.change, path.length - following.path.length
        if change:
            change = replace(change, first=change.first + moved, last=change.last + moved)
        self.legs[-1:] = [Leg(path, change), *route.legs[1:]]
        if on_last_leg:
            before = self.trajectory
            self._take_first_leg()
            self.trajectory.take_over(before, dropped)
            self.s -= dropped

    def locate(self, pose: Pose) -> None:
        self.s, self.offset = self.project(pose, self.s, 5.0)

    def project(self, pose: Pose, near: float, reach: float = 10.0) -> tuple[float, float]:
        """The `s` of a place, and its offset from the driving line."""
        s, offset = self.path.project(pose.x, pose.y, near, reach)
        return s, offset - self.trajectory.swing_at(s) if self._swings else offset

    @property
    def remaining(self) -> float:
        """Metres to the route's end."""
        return sum(leg.change.first if leg.change else leg.path.length for leg in self.legs) - self.s

    @property
    def settled(self) -> bool:
        """Whether the last move sideways is over."""
        return self.s >= self.trajectory.settled_from

    @property
    def in_lane(self) -> bool:
        return self.settled and self.trajectory.final_offset == 0

    def lane_at(self, s: float) -> Lane | None:
        lane = int(self.path.lane[self.path.index(s)])
        return None if lane == OFF_THE_MAP else self._map.lanes[lane]

    def position_at(self, s: float) -> LanePosition:
        return position_on(self.path, s)

    def half_width_at(self, s: float) -> float:
        return float(self.path.width[self.path.index(s)]) / 2

    def road_behind(self) -> tuple[Path, float]:
        """The lanes that lead up to the car, whichever way it came itself, and the car's `s` on them."""
        here = self.position_at(self.s)
        if here.lane == OFF_THE_MAP:
            return self.path, self.s
        if self._road_behind is None or self._road_behind[0] != here.lane:
            self._road_behind = here.lane, path_along(self._map, self._lanes_up_to(here.lane))
        path = self._road_behind[1]
        return path, path.length - self._map.lanes[here.lane].path.length + here.station

    def _drift(self, speed: float, swerving: float) -> float:
        """How much further the car moves sideways before it can have straightened."""
        slope = self.trajectory.slope_at(self.s)
        return slope**2 * max(speed**2 / swerving, self._vehicle.body.scale**2 / TIGHTEST_SWERVE)

    def _lanes_up_to(self, last: int) -> list[int]:
        lanes, chain, length = self._map.lanes, [last], 0.0
        while length < LOOK_BACK and (before := [i for i in lanes[chain[0]].predecessors if i not in chain]):
            chain.insert(0, min(before, key=lambda i: abs(lanes[i].path.heading[-1] - lanes[i].path.heading[0])))
            length += lanes[chain[0]].path.length
        return chain

    def _enter(self, legs: list[Leg], pose: Pose, near: float) -> None:
        self.legs = legs
        self._take_first_leg()
        self.s, self.offset = self.project(pose, near, 15.0 + 0.1 * abs(near))
        angle = wrap_angle(pose.yaw - self.trajectory.pose_at(self.s).yaw)
        self.trajectory.begin_at(self.s, self.offset, math.tan(min(max(angle, -0.7), 0.7)))

    def _take_first_leg(self) -> None:
        self.left_lane = None
        self.path: Path = self.legs[0].path
        self.change: LaneChange | None = self.legs[0].change
        vehicle = self._vehicle
        swing = swing_along(self._map, self.path, vehicle.body) if self._swings else None
        self.trajectory = Trajectory(self.path, vehicle.wheelbase, swing, steering_preview(vehicle.lags))
        self.landmarks = Landmarks(self._map, self.path)


def _joined(first: Path, dropped: float, second: Path) -> Path:
    """`first` without its first `dropped` metres, then `second`, sampled evenly again."""
    seam, _ = first.project(float(second.x[0]), float(second.y[0]), first.length, 5.0)
    kept = first.s < seam - 1e-6
    known = np.concatenate((first.s[kept], second.s + seam)) - dropped
    s = np.linspace(0.0, known[-1], max(math.ceil(known[-1] / SPACING), 1) + 1)
    nearest = np.rint(np.interp(s, known, np.arange(len(known)))).astype(np.int64)
    turns = math.tau * round((first.heading[-1] - second.heading[0]) / math.tau)

    def both(name: str, added: float = 0) -> np.ndarray:
        return np.concatenate((getattr(first, name)[kept], getattr(second, name) + added))

    x, y, z, curvature, width = (np.interp(s, known, both(name)) for name in ("x", "y", "z", "curvature", "width"))
    station = np.maximum(both("station")[nearest] + s - known[nearest], 0.0)
    heading = np.interp(s, known, both("heading", turns))
    return Path(s, x, y, z, heading, curvature, width, both("speed_limit")[nearest], both("lane")[nearest], station)
