"""Which lanes of a route were driven, and so which of a junction's parallel connecting roads.

One fix cannot tell lanes apart, but many can, since a car seldom changes lane. Costs are negative log likelihoods.
"""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from routes.geometry import Floats, Points
from routes.lanes import Lane
from routes.matching.course import Piece
from routes.matching.links import Links
from routes.matching.noise import PRECISE, scatter

LANE_CHANGE_COST = 4.0
UNCONNECTED_COST = 50.0
TAIL = 8.0  # beyond this, the cost of a fix grows ever more slowly
OFF_THE_KERB_COST = 0.01  # for each fix and lane
LONGEST_CROSSING = 1.5  # times the way through the junction that was found first

Chain = tuple[Lane, ...]


class Leg(NamedTuple):
    """A link with its lanes from the kerb inwards, or a junction with its ways between the same two links."""

    chains: list[Chain]
    length: float
    is_crossing: bool

    def station(self, chain: Chain, share: float) -> float:
        """How far along one of its chains this share of the leg ends."""
        if self.is_crossing:
            return share * sum(lane.path.length for lane in chain)
        return chain[0].station_beside(self.chains[0][0], share * self.length)


class Step(NamedTuple):
    leg: int
    share: float  # of the leg, that lies behind
    offsets: Floats | None  # of a fix from each chain; None at a leg's ends


def choose_lanes(links: Links, way: list[int], fixes: Points, along: Floats) -> tuple[list[int], list[Piece], Floats]:
    """The links driven, their lanes end to end, and how far along those each fix lies.

    `along` is measured on `way`, and never falls.
    """
    legs = list(_legs(links, way))
    steps = list(_steps(legs, fixes, along))
    driven: list[int] = []
    pieces: list[Piece] = []
    measured: list[float] = []
    reached: dict[int, float] = {}  # the share of each leg that the pieces cover
    start = 0.0
    chosen = zip(steps, _cheapest(legs, steps), strict=True)
    for (leg, choice), group in groupby(chosen, key=lambda pair: (pair[0].leg, pair[1])):
        run, chain = [step for step, _ in group], legs[leg].chains[choice]
        if leg not in reached:
            driven += [links.of_lane[lane.index] for lane in chain]
        first, last = (legs[leg].station(chain, share) for share in (reached.get(leg, 0.0), run[-1].share))
        measured += [start + legs[leg].station(chain, step.share) - first for step in run if step.offsets is not None]
        if legs[leg].is_crossing:
            pieces += [Piece(lane, 0.0, lane.path.length) for lane in chain]
        else:
            pieces.append(Piece(chain[0], first, last))
        start, reached[leg] = start + last - first, run[-1].share
    return driven, pieces, np.array(measured)


def _legs(links: Links, way: list[int]) -> Iterator[Leg]:
    for in_junction, group in groupby(range(len(way)), key=lambda i: links.lanes[way[i]].junction is not None):
        run = list(group)
        if in_junction and run[0] > 0 and run[-1] < len(way) - 1:
            length = sum(links.length(way[i]) for i in run)
            if chains := links.crossings(way[run[0] - 1], way[run[-1] + 1], LONGEST_CROSSING * length):
                yield Leg(chains, length, is_crossing=True)
                continue
        for i in run:
            yield Leg([(lane,) for lane in links.members[way[i]]], links.length(way[i]), is_crossing=False)


def _steps(legs: list[Leg], fixes: Points, along: Floats) -> Iterator[Step]:
    starts = np.cumsum([0.0, *(leg.length for leg in legs)])
    firsts = [0, *np.searchsorted(along, starts[1:-1]), len(along)]
    for number, leg in enumerate(legs):
        yield Step(number, 0.0, None)
        for i in range(firsts[number], firsts[number + 1]):
            share = min(max((along[i] - starts[number]) / max(leg.length, 1e-9), 0.0), 1.0)
            offsets = [_offset(chain, leg.station(chain, share), fixes[i]) for chain in leg.chains]
            yield Step(number, share, np.array(offsets))
        yield Step(number, 1.0, None)


def _offset(chain: Chain, station: float, fix: complex) -> float:
    for lane in chain:
        if station <= lane.path.length or lane is chain[-1]:
            break
        station -= lane.path.length
    return lane.path.project(fix.real, fix.imag, near=station)[1]


def _cheapest(legs: list[Leg], steps: list[Step]) -> list[int]:
    """The chain at each step (Viterbi)."""
    sigma = max(scatter([step.offsets[0] for step in steps if step.offsets is not None]), PRECISE)
    costs, origins = np.zeros(len(legs[0].chains)), []
    for before, step in pairwise(steps):
        leg = legs[step.leg]
        lanes_out = np.arange(len(leg.chains))
        if step.leg != before.leg:
            joined = [[b[0].index in a[-1].successors for b in leg.chains] for a in legs[before.leg].chains]
            moves = np.where(joined, 0.0, UNCONNECTED_COST)
        elif leg.is_crossing:
            moves = np.where(lanes_out == lanes_out[:, None], 0.0, np.inf)
        else:
            moves = np.abs(lanes_out - lanes_out[:, None]) * LANE_CHANGE_COST
        totals = costs[:, None] + moves
        origins.append(totals.argmin(axis=0))
        costs = totals.min(axis=0)
        if step.offsets is not None:
            costs += TAIL * np.log1p((step.offsets / sigma) ** 2 / 2 / TAIL)
            costs += 0.0 if leg.is_crossing else OFF_THE_KERB_COST * lanes_out
    choices = [int(costs.argmin())]
    for origin in reversed(origins):
        choices.append(int(origin[choices[-1]]))
    return choices[::-1]
