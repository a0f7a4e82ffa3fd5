"""The likeliest sequence of links for a trace: a hidden Markov model after Newson and Krumm, with a beam.

Costs are negative log likelihoods. Beyond the paper, a fix may be left unmatched and the route may break.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from routes.geometry import Floats, Points
from routes.matching.links import Links
from routes.road_map import RoadMap

UNMATCHED_COST = 8.0  # as dear as a fix four standard deviations off
BREAK_COST = 25.0
BEAM_WIDTH = 16
BEAM_COST = 40.0
# The scale of the detour between two fixes, over the straight line: metres, a share of that line, and m/s.
DETOUR_BASE, DETOUR_SHARE, DETOUR_RATE = 4.0, 0.5, 1.0
LONGEST_PAUSE = 120.0  # s; a longer gap allows no longer detour
PACE_WINDOW, PACE_MARGIN = 9, 1.5  # fixes whose median gives the pace, and the multiple of it that costs nothing
LONGEST_STEADY = 3.0  # s for which that pace says how far the car gets
GREATEST_HURRY_COST = 6.0  # less than leaving a fix out, since times can be wrong
SEARCH_BASE, SEARCH_FACTOR = 200.0, 5.0  # m, and times the straight line


class Candidate(NamedTuple):
    fix: int
    link: int
    station: float
    place: complex
    cost: float


class Hypothesis(NamedTuple):
    """One way to explain the fixes so far, by the last that it matched."""

    cost: float
    last: Candidate | None = None
    previous: "Hypothesis | None" = None
    search_limit: float | None = None  # of the search that led here from the link before; None after a break


def likeliest(road_map: RoadMap, links: Links, fixes: Points, t: Floats, sigma: float) -> list[Hypothesis]:
    """A hypothesis for each matched fix, in order. A search limit of 0 means that it stayed on its link."""
    beam = [Hypothesis(0.0)]
    times, paces = t.tolist(), _paces(fixes, t).tolist()
    for fix, place in enumerate(fixes.tolist()):
        grown = [hypothesis._replace(cost=hypothesis.cost + UNMATCHED_COST) for hypothesis in beam]
        for candidate in _candidates(road_map, links, fix, place, sigma):
            best = Hypothesis(math.inf)
            for before in beam:
                if before.cost >= best.cost:
                    break
                cost, limit = _transition(links, before.last, candidate, times, paces[fix], sigma)
                if before.cost + cost < best.cost:
                    best = Hypothesis(before.cost + cost, candidate, before, limit)
            grown.append(best._replace(cost=best.cost + candidate.cost))
        grown.sort(key=lambda hypothesis: hypothesis.cost)
        beam = [hypothesis for hypothesis in grown[:BEAM_WIDTH] if hypothesis.cost < grown[0].cost + BEAM_COST]
    chain, hypothesis = [], beam[0]
    while hypothesis.previous is not None:
        chain.append(hypothesis._replace(previous=None))
        hypothesis = hypothesis.previous
    return chain[::-1]


def _paces(fixes: Points, t: Floats) -> Floats:
    """The usual speed from fix to fix around each one, which noise raises. Infinite where time stands still."""
    steps, pauses = np.abs(np.diff(fixes, prepend=fixes[0])), np.diff(t, prepend=t[0])
    speeds = np.divide(steps, pauses, out=np.full(len(t), np.inf), where=(pauses > 0) & np.isfinite(steps))
    return median_filter(speeds, PACE_WINDOW, mode="mirror")


def _candidates(road_map: RoadMap, links: Links, fix: int, place: complex, sigma: float) -> list[Candidate]:
    found: dict[int, Candidate] = {}
    for index, station, _ in road_map.lanes_near(place.real, place.imag, sigma * math.sqrt(2 * UNMATCHED_COST)):
        if (link := links.of_lane[index]) not in found:
            lane = road_map.lanes[index]
            centre = complex(*lane.path.pose_at(station)[:2])
            station = station if link == index else road_map.lanes[link].station_beside(lane, station)
            found[link] = Candidate(fix, link, station, centre, (abs(place - centre) / sigma) ** 2 / 2)
    return list(found.values())


def _transition(
    links: Links, before: Candidate | None, after: Candidate, times: list[float], pace: float, sigma: float
) -> tuple[float, float | None]:
    if before is None:
        return 0.0, None
    straight = abs(after.place - before.place)
    pause = times[after.fix] - times[before.fix]
    scale = DETOUR_BASE + DETOUR_SHARE * straight + DETOUR_RATE * min(pause, LONGEST_PAUSE)
    options: list[tuple[float, float | None]] = [(BREAK_COST, None)]
    if after.link == before.link:
        # Noise makes a slow car seem to roll back.
        gained = after.station - before.station
        options.append((max(abs(gained) - straight, 0.0) / scale + max(-gained, 0.0) / sigma, 0.0))
    limit = 2.0 ** math.ceil(math.log2(SEARCH_BASE + SEARCH_FACTOR * straight))  # rounded, so that searches are reused
    if step := links.ahead_of(before.link, limit).get(after.link):
        driven = links.length(before.link) - before.station + step.distance + after.station
        # Without this, noise takes a car across a small roundabout in one move, and so round it once too often.
        hurry = max(driven - PACE_MARGIN * pace * pause - sigma, 0.0) / sigma if 0 < pause <= LONGEST_STEADY else 0.0
        options.append((max(driven - straight, 0.0) / scale + min(hurry, GREATEST_HURRY_COST), limit))
    return min(options, key=lambda option: option[0])
