"""Makes a path that a car can steer by out of samples that may have kinks and small jumps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from routes.geometry import Floats, Ints, Points, arc_lengths, arc_points
from routes.path import SPACING, Path, even_stations

LIGHT_SIGMA = 0.6  # m; rounds the steps in curvature where a line meets an arc
HEAVY_SIGMA = 2.5  # m; used only around kinks
KINK = 0.01  # rad; an abrupt turn this large gets the heavy smoothing in full
PADDING = 20.0  # m added at both ends while smoothing; more than the filters reach
SHORTEST_PATH = 0.01  # m
TIGHTEST_PADDING = 0.25  # 1/m


class Samples(NamedTuple):
    """The columns of a path, at any spacing."""

    points: Points
    z: Floats
    heading: Floats
    curvature: Floats
    width: Floats
    speed_limit: Floats
    lane: Ints
    station: Floats

    @classmethod
    def of(cls, path: Path, s: Floats) -> "Samples":
        """The path at these values of `s`."""
        nearest = np.clip(np.rint(s / path.spacing).astype(int), 0, len(path.s) - 1)
        z, heading, curvature, width = (
            np.interp(s, path.s, v) for v in (path.z, path.heading, path.curvature, path.width)
        )
        station = np.maximum(path.station[nearest] + s - path.s[nearest], 0.0)
        points = np.interp(s, path.s, path.points)
        return cls(points, z, heading, curvature, width, path.speed_limit[nearest], path.lane[nearest], station)

    @classmethod
    def joined(cls, parts: "list[Samples]") -> "Samples":
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def ease(share: Floats) -> Floats:
    """From 0 to 1 with no slope or curvature at either end (the quintic smoothstep)."""
    share = np.clip(share, 0.0, 1.0)
    return share**3 * (10 + share * (6 * share - 15))


def smooth_path(samples: Samples, sigma: float = LIGHT_SIGMA) -> Path:
    """Heading and curvature come from the smoothed points, so the three agree."""
    along = arc_lengths(samples.points)
    grid = np.arange(-PADDING, along[-1] + PADDING, SPACING)
    points = _remove_kinks(_extended(samples, along, grid), sigma)
    steps = np.diff(points)
    directions = np.unwrap(np.angle(steps))
    heading = np.concatenate((directions[:1], (directions[1:] + directions[:-1]) / 2, directions[-1:]))
    travelled = arc_lengths(points)
    curvature = np.pad(np.diff(directions) / np.maximum((travelled[2:] - travelled[:-2]) / 2, 1e-3), 1)
    first, last = np.interp((0.0, along[-1]), grid, travelled)
    s = even_stations(max(last - first, SHORTEST_PATH))
    picks = np.interp(first + s, travelled, grid)
    points, heading = np.interp(picks, grid, points), np.interp(picks, grid, heading)
    before = np.clip(np.searchsorted(along, picks, side="right") - 1, 0, len(along) - 1)
    return Path(
        s=s,
        x=points.real.copy(),
        y=points.imag.copy(),
        z=np.interp(picks, along, samples.z),
        heading=heading - math.tau * round(heading[0] / math.tau),
        curvature=np.interp(picks, grid, curvature),
        width=np.interp(picks, along, samples.width),
        speed_limit=samples.speed_limit[before],
        lane=samples.lane[before],
        station=np.maximum(samples.station[before] + picks - along[before], 0.0),
    )


def _extended(samples: Samples, along: Floats, grid: Floats) -> Points:
    """The points on the grid, going on in an arc beyond both ends so that smoothing does not bend them."""
    points = np.interp(grid, along, samples.points)
    for end, beyond in ((0, grid < 0), (-1, grid > along[-1])):
        curvature = min(max(samples.curvature[end], -TIGHTEST_PADDING), TIGHTEST_PADDING)
        points[beyond] += arc_points(curvature, grid[beyond] - along[end]) * np.exp(1j * samples.heading[end])
    return points


def _remove_kinks(points: Points, sigma: float) -> Points:
    light = _blur(points, sigma)
    steps = np.diff(points)
    turns = np.pad(np.angle(steps[1:] * steps[:-1].conjugate()), 1, mode="edge")
    # A median keeps the step from line to arc and drops a spike, so what it drops is a kink.
    usual = np.sort(sliding_window_view(np.pad(turns, 3, mode="edge"), 7), axis=1)[:, 3]
    roughness = np.clip(2 * np.abs(turns - usual) / KINK - 1, 0.0, 1.0)
    if not roughness.any():
        return light
    reach = round(3 * HEAVY_SIGMA / SPACING)
    weight = _blur(sliding_window_view(np.pad(roughness, reach), 2 * reach + 1).max(axis=1), HEAVY_SIGMA * 0.6)
    heavy = _blur(light, HEAVY_SIGMA)
    heavy += _blur(light - heavy, HEAVY_SIGMA)  # Tukey's twicing: gives back what blurring cuts off a bend
    return light + weight * (heavy - light)


def _blur(values: np.ndarray, sigma: float) -> np.ndarray:
    reach = math.ceil(4 * sigma / SPACING)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) * SPACING / sigma) ** 2)
    padded = np.concatenate((np.full(reach, values[0]), values, np.full(reach, values[-1])))
    return np.convolve(padded, kernel / kernel.sum(), mode="valid")
