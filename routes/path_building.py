"""Smooth paths along lanes, and across from one lane to the next."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routes.geometry import arc_lengths
from routes.path import Path, even_stations
from routes.road_map import RoadMap
from routes.route import Leg
from routes.smoothing import Samples, ease, smooth_path

SMALLEST_JUMP = 0.005  # m between the ends of two lanes that is worth spreading
JUMP_SPREAD = 12.0  # m to either side over which a jump of 1 m is spread; it grows with the root


def path_along(
    road_map: RoadMap, lanes: Sequence[int], first_station: float = 0.0, last_station: float | None = None
) -> Path:
    """The centre line of lanes that follow each other, from a station of the first to one of the last."""
    parts = []
    for position, index in enumerate(lanes):
        path = road_map.lanes[index].path
        first = min(max(first_station, 0.0), path.length) if position == 0 else 0.0
        last = path.length if last_station is None or position < len(lanes) - 1 else min(last_station, path.length)
        inside = path.s[(path.s > first) & (path.s < last)]
        parts.append(Samples.of(path, np.concatenate(([first], inside, [max(first, last)]))))
    return smooth_path(_close_jumps(parts))


def _close_jumps(parts: list[Samples]) -> Samples:
    """Where a lane does not begin just where the last one ended, both are eased towards each other."""
    samples = Samples.joined(parts)
    joints = np.cumsum([len(part.points) for part in parts[:-1]], dtype=int)
    jumps = [after.points[0] - before.points[-1] for before, after in pairwise(parts)]
    along = arc_lengths(samples.points)
    for joint, jump in zip(joints, jumps, strict=True):
        if abs(jump) > SMALLEST_JUMP:
            spread = JUMP_SPREAD * math.sqrt(abs(jump))
            back, on = min(spread, along[joint - 1]), min(spread, along[-1] - along[joint])
            first, last = np.searchsorted(along, (along[joint - 1] - back, along[joint] + on))
            past = np.arange(first, last) >= joint
            share = ease((along[first:last] - past * abs(jump) - along[joint - 1] + back) / max(back + on, 1e-9))
            samples.points[first:last] += jump * (share - past)
    return samples


def blend_legs(legs: Sequence[Leg], longest_change: float) -> Path:
    """One path over all the legs, with each lane change begun as early as it may be."""
    if len(legs) == 1:
        return legs[0].path
    parts, joined_at = [], 0.0
    for leg, after in pairwise(legs):
        assert leg.change is not None
        first = max(leg.change.first, joined_at)
        room = after.change.first if after.change else after.path.length
        length = max(min(leg.change.last - first, longest_change, room), 1e-3)
        parts.append(Samples.of(leg.path, joined_at + even_stations(first - joined_at)))
        end = leg.path.pose_at(first + length)
        joined_at = min(max(after.path.project(end.x, end.y, near=length, reach=length)[0], 0.0), after.path.length)
        share = even_stations(length) / length
        parts.append(
            _mix(Samples.of(leg.path, first + share * length), Samples.of(after.path, share * joined_at), share)
        )
    last = legs[-1].path
    parts.append(Samples.of(last, joined_at + even_stations(last.length - joined_at)))
    return smooth_path(Samples.joined(parts))


def _mix(old: Samples, new: Samples, share: np.ndarray) -> Samples:
    weight = ease(share)
    nearer = Samples(*(np.where(weight < 0.5, before, after) for before, after in zip(old, new, strict=True)))
    return nearer._replace(points=old.points + weight * (new.points - old.points))
