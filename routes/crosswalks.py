"""Finds the lanes under a crosswalk."""

import numpy as np

from routes.geometry import Bools, Floats
from routes.lane_table import SAME_LEVEL, LaneTable, samples_in_box
from routes.lanes import Crosswalk
from routes.path import SPACING

LANE_SHARES = (-0.3, 0.0, 0.3)  # of its width: a lane is tried along its centre and near both edges


def crosswalk_over(table: LaneTable, outline: Floats, z: float) -> Crosswalk:
    """The crosswalk with this outline, with the stretch that it covers of each drivable lane."""
    samples = samples_in_box(
        table, outline.min(axis=0) - table.drivable_reach, outline.max(axis=0) + table.drivable_reach
    )
    samples = samples[table.drivable[table.lane[samples]] & (np.abs(table.z[samples] - z) < SAME_LEVEL)]
    aside = np.outer(LANE_SHARES, table.width[samples])
    heading = table.heading[samples]
    inside = _contains(outline, table.x[samples] - aside * np.sin(heading), table.y[samples] + aside * np.cos(heading))
    samples = samples[inside.any(axis=0)]
    spans = []
    for lane in sorted(set(table.lane[samples].tolist())):
        stations = table.station[samples[table.lane[samples] == lane]]
        length = table.station[table.first[lane + 1] - 1]
        first, last = max(stations.min() - SPACING / 2, 0.0), min(stations.max() + SPACING / 2, length)
        spans.append((lane, float(first), float(last)))
    return Crosswalk(outline, z, tuple(spans))


def _contains(outline: Floats, x: Floats, y: Floats) -> Bools:
    """The even-odd rule. Shapely would do, but importing it would slow every start."""
    inside = np.zeros(x.shape, dtype=bool)
    for (x0, y0), (x1, y1) in zip(outline, np.roll(outline, 1, axis=0), strict=True):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
