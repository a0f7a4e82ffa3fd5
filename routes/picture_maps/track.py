"""The track of the rear axle, from which the whole body's poses follow."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats, Points, arc_lengths
from routes.path import OFF_THE_MAP, Path, even_stations

FEWEST_POINTS = 6


class Pin(NamedTuple):
    """The car's centre passes `point`, about `along` metres from the start."""

    along: float
    point: complex
    yaw: float  # NaN for any


@dataclass(frozen=True, eq=False)
class Track:
    points: Points
    along: Floats  # how far from the start each point was before any smoothing
    rear: float  # m from the axle to the body's centre

    @cached_property
    def spacing(self) -> float:
        return float(np.abs(np.diff(self.points)).mean())

    @cached_property
    def facing(self) -> Points:
        return _directions(self.points)

    @cached_property
    def centres(self) -> Points:
        return self.points + self.rear * self.facing

    @cached_property
    def course(self) -> Points:
        """The way that the centre moves, which in a bend is further in than the body points."""
        return _directions(self.centres)

    @cached_property
    def curvature(self) -> Floats:
        steps = np.diff(self.points)
        return np.pad(2 * np.angle(steps[1:] / steps[:-1]) / (np.abs(steps[1:]) + np.abs(steps[:-1])), 1, mode="edge")

    def moved(self, left: Floats) -> "Track":
        return replace(self, points=self.points + 1j * self.facing * left)

    def evenly(self, spacing: float, first: Pin, last: Pin) -> "Track":
        """With even steps, from abreast of one pin to abreast of the other."""
        from scipy.interpolate import CubicSpline

        driven = arc_lengths(self.points)
        begin, end = (((pin.point - self.centres[i]) / self.facing[i]).real for pin, i in ((first, 0), (last, -1)))
        end = max(driven[-1] + end, begin + spacing / 2)
        s = np.linspace(begin, end, max(round((end - begin) / spacing) + 1, FEWEST_POINTS))
        return replace(self, points=CubicSpline(driven, self.points)(s), along=np.interp(s, driven, self.along))

    def continued(self, metres: float) -> "Track":
        """Straight on beyond its end."""
        beyond = np.arange(self.spacing, metres, self.spacing)
        points = np.concatenate((self.points, self.points[-1] + beyond * self.facing[-1]))
        return replace(self, points=points, along=np.concatenate((self.along, self.along[-1] + beyond)))


def path_through(points: Points) -> Path:
    """A path over points that are smooth already. It has no width and lies on no lane yet."""
    from scipy.interpolate import CubicSpline

    along = arc_lengths(points)
    s = even_stations(float(along[-1]))
    curve = CubicSpline(along, points)
    heading, zeros = np.unwrap(np.angle(curve(s, 1))), np.zeros(len(s))
    x, y, lanes = curve(s).real.copy(), curve(s).imag.copy(), np.full(len(s), OFF_THE_MAP)
    return Path(s, x, y, zeros, heading, np.gradient(heading, s), zeros, zeros + math.inf, lanes, s)


def track_of(centres: Points, yaws: Floats, wheelbase: float) -> Track:
    points = centres - wheelbase / 2 * np.exp(1j * yaws)
    return Track(points, arc_lengths(points), wheelbase / 2)


def _directions(points: Points) -> Points:
    steps = np.diff(points)
    steps /= np.abs(steps)
    between = np.concatenate((steps[:1], steps[1:] + steps[:-1], steps[-1:]))
    return np.asarray(between / np.abs(between))
