"""What the car has seen of each refuge, metre by metre. Hidden or out of range stays unknown."""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit

from app.driver.situation import Situation
from controllers.corridor import COARSE_STRIDE, MOVING, nearest_sample, track_at
from controllers.sight_lines import unobstructed
from routes.geometry import Bools, Floats, Pose, box_corners
from routes.path import project_on
from routes.refuges import Refuge, built_over
from sensors import road_users as users

CELL = 1.0  # m
EDGE_MARGIN = 0.2  # m inside each edge, so that kerbs and passing traffic do not count
FREE_FOR = 8.0  # s that a sighting of a free cell is trusted
TAKEN_FOR = 1.5  # s at least; thin things slip between the rays now and then
THIN = 1.0  # m; the object list helps with anything narrower
OBJECT_LIST_REACH = 50.0  # m within which an empty object list is taken for a free refuge, once the lidar is lost
USED_WIDTH = 3.0  # m of a wide refuge that a car needs
SIDE_ROOM = 0.8  # m more than its own width that a wider vehicle needs


class RefugeSurvey:
    def __init__(self, refuge: Refuge, width: float) -> None:
        self.refuge = refuge
        path, used_width = refuge.path, max(USED_WIDTH, width + SIDE_ROOM)
        count = max(math.ceil(path.length / CELL), 1)
        middles = np.minimum((np.arange(count) + 0.5) * CELL / path.spacing, len(path.s) - 1).astype(np.int64)
        self._near = refuge.inner + EDGE_MARGIN
        self._far = (
            refuge.outer if refuge.declared else np.minimum(refuge.outer, refuge.inner + used_width)
        ) - EDGE_MARGIN
        used = np.minimum(self._far, refuge.inner + used_width)
        lines = (self._near + share * (used - self._near) for share in (0.15, 0.85))
        self._probes = np.stack([path.offset_points(refuge.side * line)[middles] for line in lines], axis=1)
        self._strip, self._middles = (self._near, used), middles
        self._built: Bools | None = None
        self._free_at = np.full(count, -math.inf)
        self._taken_at = np.full(count, -math.inf)
        self._taken_from = np.zeros(count)  # the distance of that sighting
        self._taken = np.zeros(count, dtype=np.bool_)
        self.open_stretches = [(0.0, path.length)]  # not known to be taken

    def look(self, now: Situation, here: float) -> None:
        """Takes in this step's readings, for a car at `here` along the refuge."""
        reach = view_of_refuges(now)
        first, last = max(int((here - 5.0) / CELL), 0), min(int((here + reach) / CELL) + 1, len(self._taken))
        if first >= last:
            return
        cells, probes = slice(first, last), self._probes[first:last].reshape(-1, 2)
        lidar, tracks = now.perception.lidar, now.perception.tracks
        if lidar:
            seen = lidar.sees_free(probes)
            hit = self._cells_with(lidar.obstacles, now.tracks_as_scanned(lidar.t), first, last)
        else:
            seen = unobstructed(now.pose.x, now.pose.y, probes, tracks) & now.perception.objects_ok
            hit = np.zeros(last - first, dtype=np.bool_)
        standing = np.abs(tracks[:, users.SPEED]) < MOVING
        if len(listed := tracks[standing & (tracks[:, users.WIDTH] < THIN)] if lidar else tracks[standing]):
            hit |= self._cells_with(_outlines(listed), tracks[:0], first, last)
        if now.road_map.buildings:
            hit |= self._built_over(now)[cells]

        distance = np.abs((np.arange(first, last) + 0.5) * CELL - here)
        free = seen[::2] & seen[1::2] & ~hit
        # Only a look from at least as near overrules a sighting.
        cleared = free & (now.t - self._taken_at[cells] > TAKEN_FOR) & (distance < self._taken_from[cells] + 1.0)
        taken = hit | (self._taken[cells] & ~cleared)
        self._taken_at[cells][hit], self._taken_from[cells][hit] = now.t, distance[hit]
        self._free_at[cells][free] = now.t
        self._mark(cells, taken)

    def note_parked(self, standing: Floats, t: float) -> None:
        """Takes in standing tracks that are listed from afar. Any look by the lidar overrules them."""
        hit = self._cells_with(_outlines(standing), standing[:0], 0, len(self._taken)) & ~self._taken
        self._taken_at[hit], self._taken_from[hit] = t, math.inf
        self._mark(slice(None), self._taken | hit)

    def seen_free(self, first: float, last: float, t: float) -> bool:
        cells = slice(max(int(first / CELL), 0), math.ceil(last / CELL))
        return bool((t - self._free_at[cells] < FREE_FOR).all()) and self.is_open(first, last)

    def is_open(self, first: float, last: float) -> bool:
        first, last = max(first, 0.0), min(last, self.refuge.path.length)
        return any(start <= first and last <= end for start, end in self.open_stretches)

    def known(self, t: float, shortest: float) -> Iterator[tuple[int, float, float, str]]:
        """The stretches known to be free or taken, for display. A gap under `shortest` is as good as taken."""
        taken = np.ones_like(self._taken)
        for first, last in self.open_stretches:
            if last - first >= shortest or not self._taken.any():
                taken[round(first / CELL) : math.ceil(last / CELL)] = False
        for status, cells in (("taken", taken), ("free", ~taken & (t - self._free_at < FREE_FOR))):
            yield from ((self.refuge.id, first, last, status) for first, last in self._stretches(cells))

    def _built_over(self, now: Situation) -> Bools:
        """The cells that a building stands in. The lidar's obstacles leave buildings out."""
        if self._built is None:
            path = self.refuge.path
            built = built_over(now.road_map, path, self.refuge.side, *self._strip, np.ones(len(path.s), np.bool_))
            self._built = np.logical_or.reduceat(built, np.maximum(self._middles - 1, 0))
        return self._built

    def _mark(self, cells: slice, taken: Bools) -> None:
        if (taken != self._taken[cells]).any():
            self._taken[cells] = taken
            whole = self.refuge.declared and self._taken.any()
            self.open_stretches = [] if whole else list(self._stretches(~self._taken))

    def _stretches(self, cells: Bools) -> Iterator[tuple[float, float]]:
        edges = (np.flatnonzero(np.diff(cells, prepend=False, append=False)) * CELL).tolist()
        return (
            (first, min(last, self.refuge.path.length)) for first, last in zip(edges[::2], edges[1::2], strict=True)
        )

    def _cells_with(self, points: Floats, tracks: Floats, first: int, last: int) -> Bools:
        path = self.refuge.path
        line = (path.x, path.y, path.heading, self._near, self._far)
        return _occupied_cells(line, path.spacing, self.refuge.side, first, last, points, tracks)


def view_of_refuges(now: Situation) -> float:
    """How far ahead the car can tell that a refuge is free."""
    lidar = now.perception.lidar
    return float(
        lidar.sight + now.perception.specs.lidar_forward if lidar else min(now.perception.sight, OBJECT_LIST_REACH)
    )


def _outlines(tracks: Floats) -> Floats:
    """Points that fill each track's box."""
    along, across = np.meshgrid(np.linspace(0, 1, 13), np.linspace(0, 1, 3))
    boxes = [
        box_corners(Pose(*row[[users.X, users.Y, users.YAW]]), *row[[users.LENGTH, users.WIDTH]]) for row in tracks
    ]
    return np.concatenate(
        [box[1] + np.outer(along, box[0] - box[1]) + np.outer(across, box[2] - box[1]) for box in boxes]
    )


@njit(cache=True)
def _occupied_cells(
    line: tuple[Floats, Floats, Floats, Floats, Floats],
    spacing: float,
    side: int,
    first: int,
    last: int,
    points: Floats,
    tracks: Floats,
) -> Bools:
    """The cells from `first` to `last` that hold a point. Points of a moving track take nothing."""
    xs, ys, headings, near, far = line
    hit = np.zeros(last - first, np.bool_)
    low, high = min(int(first * CELL / spacing), len(xs) - 1), min(int(last * CELL / spacing), len(xs) - 1)
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        i, distance = nearest_sample(xs, ys, low, high, x, y)
        if distance > far[i] + COARSE_STRIDE * spacing:
            continue
        s, offset = project_on(
            xs, ys, headings, spacing, max(i - COARSE_STRIDE, low), min(i + COARSE_STRIDE, high), x, y
        )
        if s < first * CELL or s >= min(last * CELL, spacing * (len(xs) - 1)):
            continue
        if near[int(s / spacing)] < side * offset < far[int(s / spacing)]:
            owner = track_at(tracks, x, y)
            if owner < 0 or abs(tracks[owner, users.SPEED]) < MOVING:
                hit[int(s / CELL) - first] = True
    return hit
