"""Draws convex quadrilaterals in perspective, row by row."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from routes.geometry import Floats

Pixels = NDArray[np.uint8]

NEAREST = 0.1  # m; what is nearer to the lens is cut off
BARE_ROAD = 82.0  # the brightness that paint is laid on
SUBROWS = 4  # looks at each row of pixels, for paint


@njit(cache=True, error_model="numpy")
def draw(pixels: Pixels, corners: Floats, colours: Pixels, view: Floats, tolerance: float, is_paint: bool) -> None:
    """`view` takes x, y, z and 1 to column times depth, row times depth, depth, and height above the car's road.

    Patches further than `tolerance` from that road's plane are left out. Paint is blended in by the share of each
    pixel that it covers, for far away a line is thinner than a pixel.
    """
    seen, outline = np.empty((4, 4)), np.empty((5, 2))
    for patch in range(len(corners)):
        for corner in range(4):
            x, y, z = corners[patch, corner, 0], corners[patch, corner, 1], corners[patch, corner, 2]
            for axis in range(4):
                seen[corner, axis] = view[axis, 0] * x + view[axis, 1] * y + view[axis, 2] * z + view[axis, 3]
        if abs(seen[0, 3]) <= tolerance:
            count = _project(seen, outline)
            if count >= 3:
                _fill(pixels, outline, count, colours[patch, 0], colours[patch, 1], colours[patch, 2], is_paint)


@njit(cache=True, error_model="numpy")
def _project(seen: Floats, outline: Floats) -> int:
    """Cuts the patch at the nearest depth (Sutherland-Hodgman), and says how many corners are left."""
    count = 0
    for corner in range(4):
        after = (corner + 1) % 4
        depth, next_depth = seen[corner, 2], seen[after, 2]
        if depth >= NEAREST and count < len(outline):
            outline[count, 0], outline[count, 1] = seen[corner, 0] / depth, seen[corner, 1] / depth
            count += 1
        if (depth >= NEAREST) != (next_depth >= NEAREST) and count < len(outline):
            share = (NEAREST - depth) / (next_depth - depth)
            for axis in range(2):
                outline[count, axis] = (seen[corner, axis] + share * (seen[after, axis] - seen[corner, axis])) / NEAREST
            count += 1
    return count


@njit(cache=True, error_model="numpy")
def _fill(pixels: Pixels, outline: Floats, count: int, blue: int, green: int, red: int, is_paint: bool) -> None:
    """The middle of a pixel lies at whole coordinates, as in OpenCV."""
    height, width, _ = pixels.shape
    subrows = SUBROWS if is_paint else 1
    top, bottom = math.inf, -math.inf
    for corner in range(count):
        top, bottom = min(top, outline[corner, 1] + 0.5), max(bottom, outline[corner, 1] + 0.5)
    first = math.ceil(min(max(top, 0.0), height) * subrows - 0.5)
    for subrow in range(first, math.ceil(min(max(bottom, 0.0), height) * subrows - 0.5)):
        y, row = (subrow + 0.5) / subrows - 0.5, pixels[subrow // subrows]
        left, right = float(width), 0.0
        for corner in range(count):
            after = corner + 1 if corner + 1 < count else 0
            if (outline[corner, 1] <= y) != (outline[after, 1] <= y):
                share = (y - outline[corner, 1]) / (outline[after, 1] - outline[corner, 1])
                x = outline[corner, 0] + share * (outline[after, 0] - outline[corner, 0]) + 0.5
                left, right = min(left, max(x, 0.0)), max(right, min(x, width))
        if is_paint:
            for column in range(int(left), math.ceil(right)):
                covered = (min(right, column + 1) - max(left, column)) / subrows
                row[column, 0] = _painted(row[column, 0], blue, covered)
                row[column, 1] = _painted(row[column, 1], green, covered)
                row[column, 2] = _painted(row[column, 2], red, covered)
        else:
            for column in range(int(left + 0.5), int(right + 0.5)):
                row[column, 0], row[column, 1], row[column, 2] = blue, green, red


@njit(cache=True)
def _painted(before: int, paint: int, covered: float) -> int:
    """Shares add up over the subrows and the pieces of a line, to the paint's own colour at most."""
    return max(min(int(before + covered * (float(paint) - BARE_ROAD) + 0.5), paint), before)
