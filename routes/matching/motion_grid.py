"""The forward-backward algorithm over a grid of a car's place, speed and manner of driving, a second at a time.

Places are in cells and speeds in cells a second. Each second has its own band of places.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from routes.geometry import Floats, Ints

NEGLIGIBLE = 1e-5  # of a second's probability
FINE = 4  # parts of a cell, to which an expected speed is rounded

Beliefs = NDArray[np.float32]  # by second, manner, place in the band and speed


class Motion(NamedTuple):
    switches: Floats  # the chance of going from each manner to each
    targets: Floats  # the speed aimed for, by manner and place; NaN keeps the speed
    response: tuple[float, float, float, float]  # seconds looked ahead; share of the gap closed; most lost and gained
    chances: Floats  # of each next speed, by manner and `FINE` times the expected one
    ranges: Ints  # the first and one past the last of those that is not zero
    at_ends: Floats  # the chance of each speed in the first and the last second


class Sightings(NamedTuple):
    firsts: Ints  # the first place of each second's band
    likelihoods: Floats  # by second, and place in its band


@njit(cache=True)
def forward(motion: Motion, sightings: Sightings) -> tuple[Beliefs, float]:
    """The belief at each second from the sightings so far, and their log likelihood: -inf if no motion fits."""
    switches, targets, response, chances, ranges, at_ends = motion
    firsts, likelihoods = sightings
    (seconds, band), (manners, _, speeds) = likelihoods.shape, chances.shape
    beliefs = np.zeros((seconds, manners, band, speeds), np.float32)
    reached, evidence = np.full((manners, band, speeds), 1 / (manners * band)) * at_ends, 0.0
    for second in range(seconds):
        masses = reached.sum(axis=0)
        total = (masses.sum(axis=1) * likelihoods[second]).sum()
        if total == 0:
            return beliefs, -np.inf
        evidence += np.log(total)
        shift = firsts[min(second + 1, seconds - 1)] - firsts[second]
        before, reached = reached, np.zeros_like(reached)
        for place in range(band):
            weight = likelihoods[second, place] / total
            for speed in range(speeds):
                if masses[place, speed] * weight < NEGLIGIBLE:
                    continue
                for manner in range(manners):
                    mass = 0.0
                    for earlier in range(manners):
                        mass += before[earlier, place, speed] * switches[earlier, manner] * weight
                    beliefs[second, manner, place, speed] = mass
                    row = _expected(targets, response, manner, firsts[second] + place, speed, speeds)
                    low, high = ranges[manner, row, 0], ranges[manner, row, 1]
                    for after in range(max(low, shift - place), min(high, band + shift - place)):
                        reached[manner, place + after - shift, after] += mass * chances[manner, row, after]
    return beliefs, evidence


@njit(cache=True)
def backward(motion: Motion, sightings: Sightings, beliefs: Beliefs) -> Floats:
    """The chance of each place in each second's band, given all the sightings."""
    switches, targets, response, chances, ranges, at_ends = motion
    firsts, likelihoods = sightings
    seconds, manners, band, speeds = beliefs.shape
    places, future = np.zeros((seconds, band)), np.zeros((manners, band, speeds))
    for second in range(seconds - 1, -1, -1):
        shift = firsts[min(second + 1, seconds - 1)] - firsts[second]
        later, future = future, np.zeros_like(future)
        for manner, place, speed in zip(*np.nonzero(beliefs[second])):  # noqa: B905, as numba takes no `strict`
            row = _expected(targets, response, manner, firsts[second] + place, speed, speeds)
            low, high = ranges[manner, row, 0], ranges[manner, row, 1]
            fit = at_ends[speed] if second == seconds - 1 else 0.0
            for after in range(max(low, shift - place), min(high, band + shift - place)):
                fit += chances[manner, row, after] * later[manner, place + after - shift, after]
            places[second, place] += beliefs[second, manner, place, speed] * fit
            for earlier in range(manners):
                future[earlier, place, speed] += switches[earlier, manner] * fit * likelihoods[second, place]
        future /= future.max()
        places[second] /= places[second].sum()
    return places


@njit(cache=True, inline="always")
def _expected(
    targets: Floats, response: tuple[float, float, float, float], manner: int, place: int, speed: int, speeds: int
) -> int:
    """`FINE` times the speed that the next second should bring."""
    foresight, share, most_lost, most_gained = response
    last = targets.shape[1] - 1
    here, ahead = targets[manner, min(place, last)], targets[manner, min(place + int(foresight * speed), last)]
    if np.isnan(here):
        return FINE * speed
    gap = min(here, ahead) - speed
    change = min(share * gap, most_gained) if gap > 0 else max(gap, -most_lost)
    return int(FINE * min(speed + change, speeds - 1) + 0.5)
