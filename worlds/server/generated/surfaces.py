"""Finds the quads of a mesh that lie at a point, through a grid."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from routes.geometry import Bools, Floats, Ints
from worlds.server.generated.mesh import Mesh
from worlds.server.rpc import Refusal

FINEST_CELL = 2.0  # m
MAX_CELLS = 4_000_000
MAX_ENTRIES = 20_000_000
SEAM = 1e-4  # m² of rounding, within which a point on an edge belongs to both sides


class Surfaces(NamedTuple):
    quads: Floats
    is_pavement: Bools
    west: float
    south: float
    cell: float
    columns: int
    rows: int
    first: Ints  # of each cell's entries
    entries: Ints


def index_surfaces(mesh: Mesh) -> Surfaces:
    least, most = mesh.quads[:, :, :2].min(axis=1), mesh.quads[:, :, :2].max(axis=1)
    corner = least.min(axis=0)
    width, depth = (most.max(axis=0) - corner).tolist()
    cell = max(FINEST_CELL, math.sqrt(width * depth / MAX_CELLS), (width + depth) / MAX_CELLS)
    columns, rows = int(width / cell) + 1, int(depth / cell) + 1
    low, high = (((points - corner) / cell).astype(np.int64) for points in (least, most))
    spans = high - low + 1
    counts = spans.prod(axis=1)
    if counts.sum() > MAX_ENTRIES:
        raise Refusal("that world's lanes cover too much ground. Check their widths, and additional_width.")
    owners = np.repeat(np.arange(len(counts)), counts)
    down, across = np.divmod(np.arange(len(owners)) - (counts.cumsum() - counts)[owners], spans[owners, 0])
    cells = (low[owners, 1] + down) * columns + low[owners, 0] + across
    first = np.concatenate(([0], np.bincount(cells, minlength=columns * rows).cumsum()))
    entries = owners[np.argsort(cells, kind="stable")]
    return Surfaces(mesh.quads, mesh.is_pavement, corner.item(0), corner.item(1), cell, columns, rows, first, entries)


@njit(cache=True)
def top_surface(surfaces: Surfaces, x: float, y: float, ceiling: float) -> tuple[float, bool]:
    """The height of the highest surface up to `ceiling`, or minus infinity, and whether it is a pavement."""
    top, is_pavement = -math.inf, False
    first, last = entries_at(surfaces, x, y)
    for entry in range(first, last):
        quad = surfaces.entries[entry]
        z = height_on(surfaces.quads, quad, x, y)
        if top < z <= ceiling:
            top, is_pavement = z, surfaces.is_pavement[quad]
    return top, is_pavement


@njit(cache=True, inline="always")
def entries_at(surfaces: Surfaces, x: float, y: float) -> tuple[int, int]:
    column, row = (x - surfaces.west) / surfaces.cell, (y - surfaces.south) / surfaces.cell
    if not (0 <= column < surfaces.columns and 0 <= row < surfaces.rows):
        return 0, 0
    cell = int(row) * surfaces.columns + int(column)
    return surfaces.first[cell], surfaces.first[cell + 1]


@njit(cache=True, inline="always")
def height_on(quads: Floats, quad: int, x: float, y: float) -> float:
    """Minus infinity beside the quad, which is two triangles about its first corner."""
    to_x, to_y = x - quads[quad, 0, 0], y - quads[quad, 0, 1]
    for corner in range(1, 3):
        ax, ay = quads[quad, corner, 0] - quads[quad, 0, 0], quads[quad, corner, 1] - quads[quad, 0, 1]
        bx, by = quads[quad, corner + 1, 0] - quads[quad, 0, 0], quads[quad, corner + 1, 1] - quads[quad, 0, 1]
        area, a, b = ax * by - ay * bx, to_x * by - to_y * bx, ax * to_y - ay * to_x
        if area > 10 * SEAM and a >= -SEAM and b >= -SEAM and a + b <= area + SEAM:
            z = quads[quad, 0, 2]
            return float(z + (a * (quads[quad, corner, 2] - z) + b * (quads[quad, corner + 1, 2] - z)) / area)
    return -math.inf
