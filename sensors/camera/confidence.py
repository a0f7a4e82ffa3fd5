"""How sure a lane is. Some two curves can be laid through any picture of leaves or gravel; paint stands alone."""

import math

import numpy as np

from routes.geometry import Floats
from sensors.camera.lines import tolerance
from sensors.camera.paint import ROW_SPACING, Paint

SURROUNDINGS = 0.9  # m either side of a line

# Each measure gives no confidence at its first value, and full confidence at its second.
WEAKER_PAINT, STRONGER_PAINT = (0.3, 2.2), (1.5, 6.0)  # m of it on each line
WEAKER_PURITY, STRONGER_PURITY = (0.4, 0.7), (0.6, 0.9)  # share of the surrounding specks that are on the line
SPAN = (2.0, 10.0)  # m over which the paint lies


def confidence_in(paint: Paint, on_left: Floats, on_right: Floats, span: float) -> float:
    """From 0 to 1. `on_left` and `on_right` are where the lines lie, level with each speck."""
    amounts, purities = [], []
    for line in (on_left, on_right):
        misses = np.abs(paint.left - line)
        on_line = float(paint.strength[misses < 0.8 * tolerance(paint.ahead)].sum())
        amounts.append(on_line * ROW_SPACING)
        purities.append(on_line / (float(paint.strength[misses < SURROUNDINGS].sum()) + 1e-9))
    measures = (
        (min(amounts), WEAKER_PAINT),
        (max(amounts), STRONGER_PAINT),
        (min(purities), WEAKER_PURITY),
        (max(purities), STRONGER_PURITY),
        (span, SPAN),
    )
    return math.prod(min(max((value - none) / (full - none), 0.0), 1.0) for value, (none, full) in measures)
