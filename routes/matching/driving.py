"""How cars are driven: what speed to expect, a second on.

At any time a car is driven in one of five manners. It holds its speed, or gains or loses some for reasons that the map
does not show. Or it goes as fast as bends and limits allow, flowing through the next junction or halting before it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from routes.geometry import Floats, Ints
from routes.matching.course import Survey
from routes.matching.motion_grid import FINE, Motion

CELL = 0.5  # m, and m/s

# By manner: holding, gaining, losing, flowing, halting.
DRIFTS = np.array([0.0, 0.9, -1.0, 0.0, 0.0])  # m/s in a second
SPREADS = np.array([0.25, 0.7, 1.1, 0.35, 0.35])  # m/s, of the next speed
SPREADS_AT_REST = np.array([0.15, 0.7, 0.15, 0.15, 0.15])
SWITCHES = np.array(  # the chance each second, from the row's manner to the column's
    [
        [0.880, 0.040, 0.040, 0.03, 0.01],
        [0.120, 0.740, 0.040, 0.07, 0.03],
        [0.110, 0.050, 0.740, 0.07, 0.03],
        [0.010, 0.005, 0.015, 0.94, 0.03],
        [0.005, 0.005, 0.010, 0.08, 0.90],
    ]
)
WIDEST_SPREAD = 3.5  # standard deviations

FORESIGHT = 0.8  # s
EAGERNESS = 0.6  # the share of a lack of speed that is made up in a second
HARDEST_BRAKING = 3.0  # m/s², for something that the map shows
HALT_GAP = 3.0  # m from the middle of a waiting car to the line
NEAR_ENOUGH = 1.0  # m from there, within which it does not creep on
AT_REST = 0.7  # the chance that a recording begins at rest, and that it ends so
RESTING_SPEED = 1.0  # m/s at most
BEND_LENGTH = 5.0  # m over which curvature is averaged


class Style(NamedTuple):
    """What differs between drivers."""

    cruise: float  # m/s
    cornering: float = 2.0  # m/s²
    braking: float = 1.5
    speeding_up: float = 2.0
    heed: float = 1.0  # scales the chance of turning to a manner that goes by the map
    restlessness: float = 1.0  # and to changing speed for no such reason


def motion(survey: Survey, style: Style, top_speed: float) -> Motion:
    """`survey` has a place for each cell."""
    curvature = np.abs(uniform_filter1d(survey.curvature, int(BEND_LENGTH / CELL)))
    in_bends = np.sqrt(style.cornering / np.maximum(curvature, 1e-9))
    flowing = _braking_for(np.minimum(np.minimum(survey.speed_limit, style.cruise), in_bends), style.braking)
    room = survey.to_halt_line - HALT_GAP
    halting = np.minimum(flowing, np.sqrt(2 * style.braking * np.where(room > NEAR_ENOUGH, room, 0.0)))
    aimless = np.full(len(flowing), np.nan)
    leanings = [1.0, style.restlessness, style.restlessness, style.heed, style.heed]
    switches = SWITCHES * np.where(np.eye(len(SWITCHES)), 1.0, leanings)
    speeds = int(top_speed / CELL) + 1
    resting = np.arange(speeds) * CELL <= RESTING_SPEED
    at_ends = AT_REST * resting / resting.sum() + (1 - AT_REST) / speeds
    return Motion(
        switches / switches.sum(axis=1, keepdims=True),
        np.array([aimless, aimless, aimless, flowing, halting]) / CELL,
        (FORESIGHT, EAGERNESS, HARDEST_BRAKING / CELL, style.speeding_up / CELL),
        *_next_speeds(speeds),
        at_ends,
    )


def _braking_for(allowed: Floats, braking: float) -> Floats:
    """The speed at each cell from which every lower one ahead can be reached."""
    shed = 2 * braking * CELL * np.arange(len(allowed))
    return np.sqrt(np.maximum(np.minimum.accumulate((allowed**2 + shed)[::-1])[::-1] - shed, 0.0))


@lru_cache(maxsize=4)
def _next_speeds(speeds: int) -> tuple[Floats, Ints]:
    """`Motion.chances` and `Motion.ranges`."""
    undrifted = np.arange(FINE * (speeds - 1) + 1)[:, None] / FINE * CELL
    expected = np.clip(undrifted + DRIFTS[:, None, None], 0.0, undrifted[-1])
    spreads = np.where(expected < CELL / 2, SPREADS_AT_REST[:, None, None], SPREADS[:, None, None])
    deviations = (np.arange(speeds) * CELL - expected) / spreads
    possible = np.abs(deviations) < WIDEST_SPREAD
    chances, firsts = np.exp(-(deviations**2) / 2) * possible, possible.argmax(axis=2)
    return chances / chances.sum(axis=2, keepdims=True), np.stack((firsts, firsts + possible.sum(axis=2)), axis=2)
