"""How other people drive. Each driver draws their own figures from the ranges of the scenario's manner."""

from typing import NamedTuple

Range = tuple[float, float]


class Manner(NamedTuple):
    reaction: Range  # s
    limit_share: Range
    headway: Range  # s
    lets_in: float  # the share of drivers who drop back for an indicator
    politeness: float  # MOBIL's weight on what a lane change costs others
    cut_in: float  # s that a driver leaves, at least, to the one behind in the lane entered
    imposes: float  # m/s² that this one may have to brake at
    move_time: float  # s that a lane change takes
    waits: float  # s for which a driver waits for someone who stands on their right of way


MANNERS = {
    "polite": Manner((0.5, 0.5), (0.9, 1.0), (1.5, 2.0), 1.0, 0.5, 1.3, 1.5, 4.5, 5.0),
    "ordinary": Manner((0.6, 1.4), (0.85, 1.1), (1.0, 2.0), 0.5, 0.25, 0.8, 2.0, 4.0, 2.0),
    "pushy": Manner((0.6, 1.8), (0.95, 1.2), (0.7, 1.3), 0.0, 0.0, 0.4, 3.0, 3.2, 0.0),
}
