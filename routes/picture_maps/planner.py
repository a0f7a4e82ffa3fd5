"""A drivable track over a picture, from a start by given stops."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from routes.body import Body
from routes.geometry import Floats, Points
from routes.picture_maps.dead_ends import dead_end
from routes.picture_maps.distances import Distances, coarsen, costs_for, distances_to
from routes.picture_maps.ground import MARGIN, Ground, flows_at, rooms_along, rooms_at
from routes.picture_maps.obstacles import NoWay, cut_off, stuck
from routes.picture_maps.search import HEADINGS, MOST_NODES, ON_TARGET, QUICK_NODES, Guide, Target, chain_to, search
from routes.picture_maps.smoothing import smoothed
from routes.picture_maps.track import Pin, Track, track_of

GENTLE, SHARPEST = 0.75, 0.9  # shares of the full lock
NODES_A_METRE = 100  # that the first attempt may take, besides QUICK_NODES
LEAST_AT_THE_START = 0.15  # m between the body and black
VIA_REACH = 3.0  # m
SHORT_OF_THE_GOAL = 1.2  # m between the bumper and a goal that lies by a wall
CLOSING_REACH = 0.8  # m
WITH_THE_FLOW = 0.5  # the cosine of the angle to its colour's way at which a start may be put
ASKEW_COST = 30.0
MAX_METRES = 20_000.0


class Stop(NamedTuple):
    point: complex
    yaw: float = math.nan  # NaN for any


class Way(NamedTuple):
    track: Track
    stops: list[complex]  # where the centre passes each stop, the start first
    alongs: list[float]  # and the track's `along` there
    closed: bool


class Planner:
    """`room_wanted` is what a track leaves free on its right, where it can."""

    def __init__(self, ground: Ground, body: Body, room_wanted: float) -> None:
        self.ground, self.body, self._room_wanted = ground, body, room_wanted
        self._grid = coarsen(ground)
        self._costs = costs_for(self._grid, ground, body.width)

    def plan(self, stops: Sequence[Stop], closed: bool = False, halts: bool = True) -> Way:
        """With `closed` it ends as it began. Raises NoWay."""
        targets = [Target(*stop, VIA_REACH, False) for stop in stops[1:]]
        if closed:
            targets.append(Target(*stops[0], CLOSING_REACH, False))
        elif halts:
            targets[-1] = Target(*stops[-1], self.body.length / 2 + SHORT_OF_THE_GOAL, True)
        starts, margin = self._starts(stops[0])
        centres, yaws, passes = np.empty(0, complex), np.empty(0), [0]
        ways = self._distances(stops[0].point, targets[0], 1)
        for number, target in enumerate(targets, 1):
            # Each leg is sought together with the next, so that it ends in a pose from which the car can go on.
            following = self._distances(target.point, targets[number], number + 1) if number < len(targets) else None
            window = list(zip(targets[number - 1 : number + 1], filter(None, (ways, following)), strict=True))
            leg, leg_yaws = self._leg(starts, margin, window, number)
            if closed and number == 1 and math.isnan(targets[-1].yaw):
                return self.plan([Stop(stops[0].point, float(leg_yaws[0])), *stops[1:]], closed)
            centres, yaws = np.concatenate((centres[:-1], leg)), np.concatenate((yaws[:-1], leg_yaws))
            starts, margin = np.array([[leg[-1].real, leg[-1].imag, leg_yaws[-1], 0.0]]), 0.9 * MARGIN
            passes.append(len(centres) - 1)
            ways = following or ways
        return self._smoothed(
            track_of(centres, yaws, self.body.wheelbase), yaws[0], passes, targets, stops[0] if closed else None
        )

    def link(self, starts: Sequence[Stop], end: Stop) -> tuple[int, Track] | None:
        """From whichever of the starts is best, exactly to the end. All have a yaw."""
        grid, target = self._grid, Target(*end, CLOSING_REACH, False)
        ways = distances_to(grid, self.ground, self._costs, end.point, CLOSING_REACH)
        rows = [
            (start.point.real, start.point.imag, start.yaw, ways.metres[grid.cell_at(start.point)]) for start in starts
        ]
        # One that is too near would reach the end without joining it smoothly.
        poses = np.array([row for row in rows if self.body.length < row[-1] < math.inf])
        if not len(poses):
            return None
        poses[:, -1] = 0.0
        try:
            centres, yaws = self._leg(poses, 0.9 * MARGIN, [(target, ways)], 1)
            way = self._smoothed(
                track_of(centres, yaws, self.body.wheelbase), yaws[0], [0, len(yaws) - 1], [target], end
            )
        except NoWay:
            return None
        return int(np.argmin([abs(start.point - centres[0]) + abs(start.yaw - yaws[0]) for start in starts])), way.track

    def check_start(self, start: Stop) -> None:
        self._starts(start)

    def far_places(self, start: complex) -> Iterator[complex]:
        """Places to make for where there is no goal: roomy ones first, and each as far from the start as can be."""
        grid = self._grid
        metres = distances_to(grid, self.ground, self._costs, start, 0.0, away=True).metres
        cells = np.flatnonzero(np.isfinite(metres))
        points, room = grid.middles(cells), grid.room.ravel()[cells]
        if not len(cells):
            return
        roomy = min(0.9 * room.max(), 1.5 * self.body.turning_radius + self.body.length / 2)
        for least_room, share in ((roomy, 1.0), (0.9 * np.quantile(room, 0.8), 1.0), (np.median(room), 0.5)):
            away = np.abs(points - start) * (room >= least_room)
            if away.max() > 2 * self.body.length:
                yield complex(points[np.argmin(np.abs(away - share * away.max()))])

    def free_ahead(self, centre: complex, facing: complex, most: float) -> float:
        """How far the car can go straight on."""
        ahead = np.arange(0.0, most, 0.25)
        rooms = rooms_along(self.ground, self.body, centre + ahead * facing, np.full(len(ahead), facing))
        return float(ahead[np.argmax(rooms < MARGIN)]) if (rooms < MARGIN).any() else most

    def _starts(self, start: Stop) -> tuple[Floats, float]:
        """The poses in which the car fits there, with their costs, and the margin that it can keep as it sets off."""
        given = not math.isnan(start.yaw)
        yaws = np.array([start.yaw]) if given else np.arange(HEADINGS) * math.tau / HEADINGS
        flow = flows_at(self.ground, np.array([start.point]))[0]
        along = (np.exp(1j * yaws) * flow.conjugate()).real if flow else np.ones(len(yaws))
        if given and along[0] < -1e-6:
            raise NoWay(0, "yaw_deg faces against the one-way colour at {}. Leave it out, or turn it.", start.point)
        rooms = np.array([self._room_at_rest(start.point, cmath.exp(1j * yaw)) for yaw in yaws])
        rooms[(along < WITH_THE_FLOW) & (not given)] = 0.0
        if rooms.max() < LEAST_AT_THE_START:
            size = f"{self.body.length:g} by {self.body.width:g} m"
            raise NoWay(
                0,
                f"this vehicle ({size}) does not fit at {{}}: it would touch black or the picture's edge. "
                f"Move {'or turn ' * given}it, or check picture.metres_per_pixel.",
                start.point,
            )
        fits = rooms >= min(rooms.max(), MARGIN)
        starts = np.column_stack(
            np.broadcast_arrays(start.point.real, start.point.imag, yaws, ASKEW_COST * (1 - along))
        )
        return starts[fits], min(MARGIN, max(0.7 * rooms.max(), LEAST_AT_THE_START))

    def _room_at_rest(self, centre: complex, facing: complex) -> float:
        """Black may also lie wholly under the body."""
        body = self.body
        spine = np.linspace(-0.5, 0.5, 4 * math.ceil(body.length)) * max(body.length - body.width, 0.0)
        if rooms_at(self.ground, centre + spine * facing).min() < min(body.width, body.length) / 2:
            return 0.0
        return float(rooms_along(self.ground, body, np.array([centre]), np.array([facing]))[0])

    def _distances(self, start: complex, target: Target, stop: int) -> Distances:
        grid = self._grid
        ways = distances_to(grid, self.ground, self._costs, target.point, target.reach)
        metres = ways.metres[grid.cells_near(start, 0.0 if stop == 1 else VIA_REACH)].min()
        if metres == math.inf:
            raise cut_off(self.ground, grid, self.body, start, target, stop)
        return ways

    def _leg(
        self, starts: Floats, margin: float, window: list[tuple[Target, Distances]], stop: int
    ) -> tuple[Points, Floats]:
        grid, (first, last) = self._grid, (window[0][0], window[-1][0])
        metres = np.stack([ways.metres.reshape(grid.room.shape) for _, ways in window])
        if len(window) > 1:
            onward = window[1][1].metres
            near = onward[grid.cells_near(first.point, 0.0)].min()
            metres[0] += near if near < math.inf else onward[grid.cells_near(first.point, VIA_REACH)].min()
        guide, stuck_at = Guide(metres, grid.origin, grid.size), None
        to_go = min(metres[0].ravel()[grid.cells_near(complex(*starts[0, :2]), 0.0)].min(), MAX_METRES)
        quick = min(QUICK_NODES + int(NODES_A_METRE * to_go), MOST_NODES)
        for share, most_nodes in ((GENTLE, quick), (SHARPEST, MOST_NODES)):
            tightest = share / self.body.turning_radius
            nodes, end, found, _ = search(
                self.ground, self.body, tightest, starts, margin, (first, last), guide, most_nodes
            )
            centres, yaws, reached = chain_to(nodes, end)
            if found:
                steps = int(np.argmax(reached > 0)) + 1
                return centres[:steps], yaws[:steps]
            failed = min(int(reached[-1]), len(window) - 1)
            if share == GENTLE:
                origin, sharpest = first.point if failed else centres[0], SHARPEST / self.body.turning_radius
                stuck_at = dead_end(self.ground, grid, self._costs, self.body, sharpest, origin, window[failed][0])
                if stuck_at is not None:
                    break
        place = centres[-1] if stuck_at is None else stuck_at
        raise stuck(self.ground, grid, self.body, centres[-1], place, *window[failed], stop + failed)

    def _smoothed(
        self, track: Track, first_yaw: float, passes: list[int], targets: list[Target], end: Stop | None
    ) -> Way:
        """With `end`, the track must join another there."""
        if track.along[-1] > MAX_METRES:
            raise NoWay(len(targets), f"the route is over the limit of {MAX_METRES / 1000:g} km. Shorten it.")
        centres = track.points + track.rear * self._facing(track, first_yaw)
        pins = [Pin(0.0, complex(centres[0]), float(first_yaw))]
        for at, target in zip(passes[1:], targets, strict=True):
            pins.append(self._pin(float(track.along[at]), complex(centres[at]), complex(track.facing[at]), target))
        if end:
            pins[-1] = Pin(pins[-1].along, *end)
        track = smoothed(self.ground, self.body, track, pins, self._room_wanted)
        return Way(track, [pin.point for pin in pins], [pin.along for pin in pins], end is not None)

    @staticmethod
    def _facing(track: Track, first_yaw: float) -> Points:
        return np.concatenate(([cmath.exp(1j * first_yaw)], track.facing[1:]))

    def _pin(self, along: float, reached: complex, facing: complex, target: Target) -> Pin:
        """On the target itself where there is room, else where the search got to."""
        yaw = target.yaw
        room = self._room_at_rest(target.point + facing * target.halts, facing)
        if abs(reached - target.point) < 3 * ON_TARGET and room >= 2 * MARGIN:
            return Pin(along, target.point, yaw)
        return Pin(along, reached, cmath.phase(facing) if target.halts and math.isnan(yaw) else yaw)
