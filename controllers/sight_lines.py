"""What can be seen from the car, past other road users and round bends."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Bools, Floats, Pose, box_separation
from routes.path import Path
from sensors import road_users as users

OPEN_VERGE = 8.0  # m beside the road that are taken to be clear; the map says nothing of what stands beyond
LOW_OBJECT = 1.2  # m; the sensors look over anything lower
PROBE_SPACING = 5.0  # m


@njit(cache=True)
def unobstructed(x: float, y: float, points: Floats, tracks: Floats) -> Bools:
    """For each point, whether the line to it from x, y misses every tall track."""
    clear = np.empty(len(points), np.bool_)
    for point in range(len(points)):
        dx, dy = points[point, 0] - x, points[point, 1] - y
        ray = (x + dx / 2, y + dy / 2, math.atan2(dy, dx), math.hypot(dx, dy), 0.0)
        clear[point] = True
        for track in tracks:
            box = (track[users.X], track[users.Y], track[users.YAW], track[users.LENGTH], track[users.WIDTH])
            if track[users.HEIGHT] > LOW_OBJECT and track[users.WIDTH] > 1.0 and box_separation(ray, box) < 0:
                clear[point] = False
                break
    return clear


@njit(cache=True)
def _count_before_the_bend_hides(x: float, y: float, points: Floats) -> int:
    for far in range(len(points)):
        dx, dy = points[far, 0] - x, points[far, 1] - y
        for between in range(far):
            if abs((points[between, 0] - x) * dy - (points[between, 1] - y) * dx) > OPEN_VERGE * math.hypot(dx, dy):
                return far
    return len(points)


class View(NamedTuple):
    """Metres along the road."""

    unbroken: float  # to the first place that a bend or a road user hides
    furthest: float  # to the last place in view
    round_bends: float  # if no road user stood in the way


def view_along(path: Path, s: float, offset: float, eye: Pose, sight: float, tracks: Floats) -> View:
    """How far ahead of `s` the line at `offset` from the path is in view."""
    stride = max(round(PROBE_SPACING / path.spacing), 1)
    probes = slice(path.index(s + PROBE_SPACING), path.index(s + sight) + 1, stride)
    heading = path.heading[probes]
    points = np.column_stack((path.x[probes] - offset * np.sin(heading), path.y[probes] + offset * np.cos(heading)))
    round_bends = _count_before_the_bend_hides(eye.x, eye.y, points)
    clear = unobstructed(eye.x, eye.y, points[:round_bends], tracks).tolist()
    unbroken = [*clear, False].index(False)
    furthest = round_bends - [*clear[::-1], True].index(True)
    return View(
        *(sight if seen == len(points) else seen * stride * path.spacing for seen in (unbroken, furthest, round_bends))
    )
