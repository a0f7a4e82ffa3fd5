"""Takes the noise out of the distance driven, which decides on which side of a road's end a fix falls.

A Bayesian smoother: the median place at each second, given all fixes and how cars are driven.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from routes.geometry import Floats, Ints, Points
from routes.matching.course import Course, Survey
from routes.matching.driving import CELL, Style, motion
from routes.matching.motion_grid import Sightings, backward, forward
from routes.matching.noise import GREATEST_SIGMA, PRECISE, deviation, scatter

LONGEST_GAP = 6.0  # s; fixes further apart say little about each other
FEWEST_SECONDS = 5.0
WINDOW, OVERLAP = 300.0, 20.0  # s smoothed at once, at most, and taken in on either side
TOP_SPEED, SPARE_SPEED = 70.0, 5.0  # m/s
SPEED_BLUR = 2.0  # s, for a first idea of the speed
REACH_SIGMAS, REACH_BASE = 4.0, 5.0  # how far from its fix the car is looked for; the second in m
LOOK_AHEAD = 100.0  # m of road beyond the last fix, that may slow the car
OUTLIER_LIKELIHOOD = 1e-3  # against 1 for a fix right on the car
MOST_FIXES_WORTH = 8.0  # in a second, however many there are
CRUISE_PERCENTILE = 90
STYLE_FACTORS = {
    "cruise": (0.93, 1.07, 1.15),
    "cornering": (0.7, 1.4, 2.0),
    "braking": (0.7, 1.4),
    "speeding_up": (0.7, 1.4),
    "heed": (0.1, 0.001),
    "restlessness": (0.3,),
}


def smooth_progress(course: Course, t: Floats, fixes: Points, along: Floats) -> Floats:
    """`along` says how far along the course each fix lies. Neither it nor the result ever falls."""
    smoothed = along.copy()
    for kept, seen in _windows(t):
        window = _smooth_window(course, t[seen] - t[seen.start], fixes[seen], along[seen])
        smoothed[kept] = window[kept.start - seen.start : kept.stop - seen.start]
    return np.maximum.accumulate(np.clip(smoothed, 0.0, course.length))


def _windows(t: Floats) -> Iterator[tuple[slice, slice]]:
    """The fixes to smooth at once, without and with their overlap."""
    for first, end in pairwise([0, *np.flatnonzero(np.diff(t) > LONGEST_GAP) + 1, len(t)]):
        times = t[first:end]
        if (duration := times[-1] - times[0]) >= FEWEST_SECONDS:
            cuts = np.linspace(times[0], times[-1] + 1, int(duration / WINDOW) + 2)
            for begin, finish in pairwise(cuts):
                kept, seen = (first + np.searchsorted(times, (begin - more, finish + more)) for more in (0, OVERLAP))
                yield slice(*kept), slice(*seen)


def _smooth_window(course: Course, t: Floats, fixes: Points, along: Floats) -> Floats:
    """Leaves `along` as it is where the fixes hardly scatter, or where no car could have moved so."""
    offsets = course.offsets(along, fixes)
    seconds = np.arange(np.ceil(t[-1]) + 1)
    rough = np.interp(seconds, t, along)
    speeds = np.gradient(gaussian_filter1d(rough, SPEED_BLUR, mode="nearest"))
    if scatter(offsets) < PRECISE or speeds.max() > TOP_SPEED:
        return along
    sigma = min(max(deviation(offsets), PRECISE), GREATEST_SIGMA)
    reach = REACH_SIGMAS * sigma + REACH_BASE
    places = np.arange(along[0] - reach, along[-1] + reach + LOOK_AHEAD, CELL)
    survey, band = course.survey(places), np.arange(int(2 * reach / CELL))
    firsts = ((rough - along[0]) / CELL).astype(np.int64)

    nearest = np.rint(t).astype(int)  # a fix is taken for its nearest second, allowing for the way driven between
    cells = (firsts[nearest] + np.rint(speeds[nearest] * (t - nearest) / CELL).astype(int))[:, None] + band
    misses = np.abs(survey.points.take(cells, mode="clip") - fixes[:, None]) / sigma
    sightings = Sightings(
        firsts, _likelihoods(misses, nearest, len(seconds), (min(scatter(offsets), sigma) / sigma) ** 2)
    )

    expected = motion(survey, _likeliest_style(survey, sightings, speeds), speeds.max() + SPARE_SPEED)
    beliefs, evidence = forward(expected, sightings)
    if not np.isfinite(evidence):
        return along
    medians = [np.interp(0.5, below, band + 0.5) for below in backward(expected, sightings, beliefs).cumsum(axis=1)]
    return np.interp(t, seconds, places[firsts] + np.array(medians) * CELL)


def _likelihoods(misses: Floats, second_of_fix: Ints, seconds: int, fresh: float) -> Floats:
    """Only the `fresh` share of the errors' variance averages out over the fixes of one second."""
    logs = np.zeros((seconds, misses.shape[1]))
    counts = np.bincount(second_of_fix)[second_of_fix, None]
    shares = 1 / np.maximum(counts * (1 - fresh) + fresh, counts / MOST_FIXES_WORTH)
    np.add.at(logs, second_of_fix, shares * np.log(np.exp(-(misses**2) / 2) + OUTLIER_LIKELIHOOD))
    return np.exp(logs)


def _likeliest_style(survey: Survey, sightings: Sightings, speeds: Floats) -> Style:
    """Fitted to this trace, one trait at a time."""

    @cache
    def evidence(style: Style) -> float:
        return forward(motion(survey, style, speeds.max() + SPARE_SPEED), sightings)[1]

    best = Style(float(np.percentile(speeds, CRUISE_PERCENTILE)))
    for trait, factors in STYLE_FACTORS.items():
        best = max([best, *(best._replace(**{trait: getattr(best, trait) * by}) for by in factors)], key=evidence)
    return best
