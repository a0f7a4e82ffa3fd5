"""Why there is no route, and where."""

import math

import numpy as np

from routes.body import Body
from routes.geometry import Ints
from routes.picture_maps.colours import FLOW, NAMES, WAYS
from routes.picture_maps.distances import Distances, Grid, costs_for, distances_to
from routes.picture_maps.ground import MARGIN, Ground, rooms_at
from routes.picture_maps.search import Target

SQUEEZE_COST = 1000.0  # per metre of a way that is a metre too narrow
LOOK_AHEAD = 2.0  # lengths of the car


class NoWay(Exception):
    """The stop numbered `stop` can't be reached. In `reason`, {} stands for `place`, so that any frame can name it."""

    def __init__(self, stop: int, reason: str, place: complex = 0j) -> None:
        super().__init__(stop, reason, place)
        self.stop, self.reason, self.place = stop, reason, place


def cut_off(ground: Ground, grid: Grid, body: Body, start: complex, target: Target, stop: int) -> NoWay:
    """For a target that not even a car that turns on the spot could reach."""
    here = grid.cell_at(start)
    any_way = distances_to(grid, ground, costs_for(grid, ground, body.width), target.point, target.reach, one_way=False)
    if math.isfinite(any_way.metres[here]):
        return _against(grid, any_way.way_from(here), stop) or _too_tight(body, start, stop)
    lacking = np.maximum(body.width / 2 + MARGIN - grid.most_room, 0.0)
    costs = np.where(grid.room > 0.6 * grid.size, 1 + SQUEEZE_COST * lacking, math.inf)
    squeezed = distances_to(grid, ground, costs, target.point, target.reach, one_way=False)
    if math.isfinite(squeezed.metres[here]):
        return _too_narrow(ground, body, *_narrowest(ground, grid, squeezed.way_from(here)), stop)
    return NoWay(stop, "it is walled in: black parts it from {}. Paint an opening, or move one of the two.", start)


def stuck(
    ground: Ground, grid: Grid, body: Body, reached: complex, at: complex, target: Target, ways: Distances, stop: int
) -> NoWay:
    """For a search that got no nearer than `reached`, and whose trouble lies `at` a place, which may be further on."""
    ahead = ways.way_from(grid.cell_at(reached))[: math.ceil(LOOK_AHEAD * body.length / grid.size)]
    width, narrowest = _narrowest(ground, grid, ahead)
    if width < _width_needed(ground, body) - ground.pixel / 2:  # a width is measured up to a pixel short
        return _too_narrow(ground, body, width, narrowest, stop)
    if abs(at - target.point) < target.reach + body.length:
        if not math.isnan(target.yaw):
            return NoWay(stop, f"there is no room to turn so as to face that way at {{}}. {_turning(body)}", at)
        return _too_tight(body, at, stop)
    return _thin_colour(ground, grid, ahead, stop) or _too_tight(body, at, stop)


def _against(grid: Grid, way: Ints, stop: int) -> NoWay | None:
    points = grid.middles(way)
    return _first_against(points, grid.colours.ravel()[way], stop)


def _thin_colour(ground: Ground, grid: Grid, way: Ints, stop: int) -> NoWay | None:
    """A stripe of colour may be too thin for the grid."""
    points = np.interp(np.arange(0, len(way) - 1, 0.1), np.arange(len(way)), grid.middles(way))
    rows, columns = (np.maximum(values / ground.pixel + 1, 0).astype(int) for values in (points.imag, points.real))
    inside = (rows < len(ground.colours)) & (columns < ground.colours.shape[1])
    return _first_against(points[inside], ground.colours[rows[inside], columns[inside]], stop)


def _first_against(points: np.ndarray, colours: np.ndarray, stop: int) -> NoWay | None:
    against = np.flatnonzero((np.diff(points) * FLOW[colours[1:]].conjugate()).real < -1e-9) + 1
    if not len(against):
        return None
    colour = colours[against[0]]
    return NoWay(
        stop,
        f"every way to it goes against the one-way colours, the shortest at {{}}, where {NAMES[colour]} means "
        f"{WAYS[colour]}. Repaint that, or move the point.",
        points[against[0]],
    )


def _narrowest(ground: Ground, grid: Grid, way: Ints) -> tuple[float, complex]:
    points = grid.middles(way)
    across = 1j * np.exp(1j * np.angle(np.gradient(points))) if len(way) > 1 else np.ones(1)
    widths = 2 * np.max([rooms_at(ground, points + across * aside) for aside in np.linspace(-1, 1, 21)], axis=0)
    return float(widths.min()), complex(points[widths.argmin()])


def _width_needed(ground: Ground, body: Body) -> float:
    return body.width + 2 * MARGIN + ground.pixel


def _too_narrow(ground: Ground, body: Body, width: float, place: complex, stop: int) -> NoWay:
    return NoWay(
        stop,
        f"the way to it is too narrow: the gap at {{}} is {width:.1f} m wide, and this vehicle needs "
        f"{_width_needed(ground, body):.1f} m. Widen it, or check picture.metres_per_pixel.",
        place,
    )


def _too_tight(body: Body, at: complex, stop: int) -> NoWay:
    return NoWay(stop, f"the way to it has a turn that is too tight, at {{}}. {_turning(body)}", at)


def _turning(body: Body) -> str:
    circle = 2 * math.hypot(body.turning_radius + body.width / 2, body.reach)
    return f"This vehicle's turning circle is {circle:.0f} m, and it does not reverse. Make room, or move a point."
