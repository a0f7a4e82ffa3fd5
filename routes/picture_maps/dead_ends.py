"""Searches back from a target. Where the car can't get in, that ends soon, while a search forwards looks everywhere."""

import cmath
import math

import numpy as np

from routes.body import Body
from routes.geometry import Floats
from routes.picture_maps.colours import BLACK, BLUE, GREEN, RED, WHITE, YELLOW
from routes.picture_maps.distances import Grid, distances_to
from routes.picture_maps.ground import MARGIN, Ground, room_at, room_round
from routes.picture_maps.search import HEADINGS, QUICK_NODES, Guide, Target, chain_to, miss_of, search

SEED_SPACING = 0.3  # m
NEAR_THE_ORIGIN = 4.0  # m
_REVERSED = np.array([BLACK, WHITE, GREEN, RED, YELLOW, BLUE], np.uint8)


def dead_end(
    ground: Ground, grid: Grid, costs: Floats, body: Body, tightest: float, origin: complex, target: Target
) -> complex | None:
    """The place nearest to `origin` from which the car can get to the target; None if it may from `origin` itself."""
    seeds = _arrivals(ground, body, target)
    if not len(seeds):
        return target.point
    from_origin = distances_to(grid, ground, costs, origin, NEAR_THE_ORIGIN, away=True).metres
    guide = Guide(from_origin.reshape(1, *grid.room.shape), grid.origin, grid.size)
    # Driven backwards, the colours point the other way and the fixed axle leads.
    backwards = ground._replace(colours=_REVERSED[ground.colours]), body._replace(wheelbase=-body.wheelbase)
    back = Target(origin, math.nan, NEAR_THE_ORIGIN, False)
    nodes, nearest, found, exhausted = search(*backwards, tightest, seeds, MARGIN, (back, back), guide, 3 * QUICK_NODES)
    return complex(chain_to(nodes, nearest)[0][-1]) if exhausted and not found else None


def _arrivals(ground: Ground, body: Body, target: Target) -> Floats:
    """The poses that count as being at the target, turned about, as starts for a search."""

    def counts(place: complex, yaw: float) -> bool:
        facing = cmath.exp(1j * yaw)
        return (
            miss_of(ground, body, target, place, facing) < math.inf
            and room_round(ground, body, place, facing) >= MARGIN
        )

    offsets = np.arange(-target.reach, target.reach, SEED_SPACING)
    places = [target.point + complex(x, y) for x in offsets for y in offsets if math.hypot(x, y) <= target.reach]
    yaws = np.arange(HEADINGS // 2) * 2 * math.tau / HEADINGS if math.isnan(target.yaw) else [target.yaw]
    roomy = (place for place in places if room_at(ground, place) > body.width / 2)
    return np.array(
        [(place.real, place.imag, yaw + math.pi, 0.0) for place in roomy for yaw in yaws if counts(place, yaw)]
    )
