"""How far a long vehicle's centre leaves the middle of the lane, to get its ends round the bends of a path."""

import math
from collections.abc import Iterator

import numpy as np

from routes.body import Body
from routes.geometry import Bools, Floats
from routes.lane_graph import runs_of
from routes.lanes import Lane
from routes.path import OFF_THE_MAP, Path
from routes.path_building import path_along
from routes.road_map import RoadMap
from routes.smoothing import Samples, ease
from routes.swept.line import LOCK_USED, MARGIN, best_line
from routes.swept.room import STEP, room_along, sampled

LEAD_IN = 3.0  # reaches of the body before and after a bend, in which the line may leave the middle
FADE = 8.0  # m at both ends of a line, over which it joins the middle


def swing_along(road_map: RoadMap, path: Path, body: Body) -> Floats:
    """The offset at each sample. It is zero wherever the body stays in its lane by keeping to the middle."""
    swing = np.zeros(len(path.s))
    for first, last in _bends(path, body):
        samples = sampled(path, max(first, 0.0), min(last, path.length))
        behind = _road_behind(road_map, path, -first) if first < 0 else None
        next_sample = max(first, 0.0) + len(samples.points) * STEP
        ahead = _road_ahead(road_map, path, next_sample, last) if last > path.length else None
        start = max(first, 0.0) - (len(behind.points) * STEP if behind else 0.0)
        whole = Samples.joined([part for part in (behind, samples, ahead) if part is not None])
        line = best_line(room_along(road_map, whole), body)
        s, near = line.s + start, slice(path.index(first), path.index(last) + 1)
        if len(s) > 3:
            offset = line.offset * ease((s - s[0]) / FADE) * ease((s[-1] - s) / FADE)
            swing[near] += _smoothly(path.s[near], s, offset)
    return swing


def too_tight_for_the_middle(path: Path, body: Body) -> Bools:
    """Where the body would leave the lane, or the lock run out, with its centre on the lane's."""
    bend = mean_curvature(path, body.reach)
    # The rear axle runs inside the centre's circle, and the nose outside it.
    nose = body.swept_width(bend) - body.width / 2 - np.abs(bend) * body.wheelbase**2 / 8
    leaves = nose > np.maximum(path.width / 2 - MARGIN, body.width / 2 + MARGIN)
    return leaves | (np.abs(mean_curvature(path, body.wheelbase)) * body.turning_radius > LOCK_USED)


def mean_curvature(path: Path, length: float) -> Floats:
    """Over `length` metres about each sample."""
    before, after = (np.interp(path.s + way * length / 2, path.s, path.heading) for way in (-1, 1))
    return (after - before) / length


def lanes_around(road_map: RoadMap, lane: Lane, distance: float, forward: bool) -> list[int]:
    """The straightest lanes that lead on from `lane`, or up to it, for `distance`; in the order of travel."""
    lanes, chain = road_map.lanes, [lane.index]
    while distance > 0:
        links = lanes[chain[-1]].successors if forward else lanes[chain[-1]].predecessors
        if not (more := [index for index in links if index not in chain and lanes[index].drivable]):
            break
        chain.append(min(more, key=lambda index: abs(lanes[index].path.heading[-1] - lanes[index].path.heading[0])))
        distance -= lanes[chain[-1]].path.length
    return chain[1:] if forward else chain[:0:-1]


def lead_in(body: Body) -> float:
    return LEAD_IN * max(body.reach, body.turning_radius)


def _bends(path: Path, body: Body) -> Iterator[tuple[float, float]]:
    """The stretches to solve, each with its way in and out. One that began before the path is found in its lanes."""
    room = math.ceil(lead_in(body) / path.spacing)
    tight = np.pad(too_tight_for_the_middle(path, body), room)
    near = np.convolve(tight, np.ones(2 * room + 1), mode="same") > 0.5 if tight.any() else tight
    for first, last in runs_of(near):
        yield (first - room) * path.spacing, (last - room) * path.spacing


def _road_behind(road_map: RoadMap, path: Path, distance: float) -> Samples | None:
    """So that a route which starts in a bend, as a new one may, takes the line that the vehicle is already on."""
    if path.lane[0] == OFF_THE_MAP:
        return None
    lane = road_map.lanes[path.lane[0]]
    lanes = [*lanes_around(road_map, lane, distance - path.station[0], forward=False), lane.index]
    behind = path_along(road_map, lanes, 0.0, float(path.station[0]))
    steps = math.floor(min(distance, behind.length) / STEP)
    return Samples.of(behind, behind.length - STEP * np.arange(steps, 0, -1)) if steps else None


def _road_ahead(road_map: RoadMap, path: Path, first: float, last: float) -> Samples | None:
    """So that a route which ends in a bend keeps to the line up to its end. Distances count on along the path."""
    if path.lane[-1] == OFF_THE_MAP:
        return None
    lane, station = road_map.lanes[path.lane[-1]], float(path.station[-1])
    first, last = first - path.length, last - path.length
    onward = lanes_around(road_map, lane, station + last - lane.path.length, forward=True)
    if station + first + STEP > sum(road_map.lanes[index].path.length for index in (lane.index, *onward)):
        return None
    ahead = path_along(road_map, [lane.index, *onward], station)
    return sampled(ahead, first, min(last, ahead.length)) if first <= min(last, ahead.length) else None


def _smoothly(wanted: Floats, s: Floats, values: Floats) -> Floats:
    from scipy.interpolate import CubicSpline

    rising = s > np.concatenate(([-math.inf], np.maximum.accumulate(s)[:-1]))
    return np.nan_to_num(CubicSpline(s[rising], values[rising], extrapolate=False)(wanted))
