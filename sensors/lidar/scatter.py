"""How much a scan's ranges scatter, from how rough one ring of ground returns is."""

import math

import numpy as np
from numba import njit

from sensors.lidar.ground import SECTORS, Cells, Singles, sector_position

FEWEST_SAMPLES = 8
MEDIAN_PER_SIGMA = 0.83  # of a return's distance from the line between its two neighbours
LEAST, MOST = 0.002, 50.0  # m
BISECTIONS = 9
BLOCK = 128  # points; a scan usually comes channel by channel, so most blocks are passed over at vector speed


@njit(cache=True, fastmath=True, error_model="numpy")
def range_scatter(
    flat: Singles, cells: Cells, slopes: Singles, band: tuple[float, float], mounting: tuple[float, float, float]
) -> float:
    """The range error's σ over the rays whose slope lies in `band`; 0 with too few of them.

    Each return is compared with its neighbours, so slopes do not count; and by the median, so edges do not.
    """
    bearing, distance = np.zeros(SECTORS), np.zeros(SECTORS)
    middle, half = np.float32((band[0] + band[1]) / 2), np.float32((band[1] - band[0]) / 2)
    points = len(flat) // 3
    for first in range(0, points, BLOCK):
        block, any_in_band = slopes[first : min(first + BLOCK, points)], False
        for i in range(len(block)):
            any_in_band |= abs(block[i] - middle) < half
        for i in range(first, first + len(block) * any_in_band):
            if abs(slopes[i] - middle) < half:
                x, y, sector = flat[3 * i] - mounting[0], flat[3 * i + 1] - mounting[1], cells[i] % SECTORS
                bearing[sector] = sector_position(np.float32(x), np.float32(y))
                distance[sector] = math.sqrt((x * x + y * y) * (1 + middle * middle))
    count = 0
    for sector in range(SECTORS):
        if distance[sector] > 0:
            bearing[count], distance[count] = bearing[sector], distance[sector]
            count += 1
    if count < FEWEST_SAMPLES:
        return 0.0
    count -= 2
    for i in range(count):
        share = (bearing[i + 1] - bearing[i]) / (bearing[i + 2] - bearing[i] + 1e-9)
        distance[i] = abs(distance[i + 1] - distance[i] - share * (distance[i + 2] - distance[i]))
    low, high = LEAST, MOST
    for _ in range(BISECTIONS):
        guess, below = math.sqrt(low * high), 0
        for i in range(count):
            below += distance[i] < guess
        low, high = (guess, high) if 2 * below < count else (low, guess)
    return high / MEDIAN_PER_SIGMA
