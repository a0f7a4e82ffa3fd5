"""How much room there is at each place of a picture, and the compiled look-ups on that. Points are x + iy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from routes.body import Body
from routes.geometry import Floats, Points
from routes.picture_maps.colours import BLACK, FLOW, WHITE
from routes.picture_maps.reading import MAX_PIXELS, Pixels
from routes.picture_maps.site import Site

COARSEST_PIXEL = 0.25  # m; larger ones are split, as far as memory allows
MARGIN = 0.3  # m that a route keeps between the body and black, at least
PROBE_STEP = 0.1  # m
OUTLINE_STEP = 0.2  # m between the points of the body that are checked, where it is tight
AMPLE = 1.0  # m round the body, beyond which the exact figure is of no interest
MOST_AGAINST = 0.15  # m that the car's centre may move against a colour, as it crosses it
OPPOSED = -0.3  # the cosine of the angle to a colour's way, below which it is the oncoming side


class Ground(NamedTuple):
    """Both arrays have a black rim of one pixel, which stands for the picture's edge."""

    colours: Pixels
    room: NDArray[np.float32]  # m from the middle of each pixel to the nearest black
    pixel: float
    has_one_ways: bool  # without any, a look-up can stride


def survey(site: Site, keep_out: Sequence[Floats] = ()) -> Ground:
    """The polygons `keep_out` count as black."""
    import cv2

    parts = math.ceil(site.metres_per_pixel / COARSEST_PIXEL)
    parts = max(min(parts, math.isqrt(MAX_PIXELS // site.colours.size)), 1)
    pixel = site.metres_per_pixel / parts
    colours = np.pad(site.colours.repeat(parts, 0).repeat(parts, 1) if parts > 1 else site.colours, 1)
    for polygon in keep_out:
        cv2.fillPoly(colours, [np.rint(polygon / pixel + 0.5).astype(np.int32)], (BLACK,))
    room = np.asarray(cv2.distanceTransform(colours, cv2.DIST_L2, cv2.DIST_MASK_PRECISE), np.float32)
    room -= 0.5
    room *= pixel
    return Ground(colours, room, pixel, bool(site.colours.max() > WHITE))


@njit(cache=True)
def room_at(ground: Ground, point: complex) -> float:
    rows, columns = ground.room.shape
    across, up = point.real / ground.pixel + 0.5, point.imag / ground.pixel + 0.5
    if not (0 <= across < columns - 1 and 0 <= up < rows - 1):
        return 0.0
    row, column, room = int(up), int(across), ground.room
    across, up = across - column, up - row
    below = room[row, column] + across * (room[row, column + 1] - room[row, column])
    above = room[row + 1, column] + across * (room[row + 1, column + 1] - room[row + 1, column])
    return below + up * (above - below)


@njit(cache=True)
def flow_along(ground: Ground, point: complex, direction: complex) -> float:
    """The cosine of the angle between a direction and the way of the colour at a point; 1 on black and white."""
    rows, columns = ground.colours.shape
    row = min(max(int(point.imag / ground.pixel + 1), 0), rows - 1)
    flow = FLOW[ground.colours[row, min(max(int(point.real / ground.pixel + 1), 0), columns - 1)]]
    return 1.0 if flow == 0 else flow.real * direction.real + flow.imag * direction.imag


@njit(cache=True)
def gone_against(ground: Ground, start: complex, end: complex, so_far: float) -> float:
    """The metres lost against the colours after a straight move; infinite once they are more than a crossing takes."""
    if not ground.has_one_ways:
        return 0.0
    length = abs(end - start) + 1e-9
    steps = int(length / PROBE_STEP) + 1
    for step in range(1, steps + 1):
        along = flow_along(ground, start + (end - start) * (step / steps), (end - start) / length)
        so_far = max(so_far - along * length / steps, 0.0)
        if so_far > MOST_AGAINST:
            return math.inf
    return so_far


@njit(cache=True)
def room_round(ground: Ground, body: Body, centre: complex, facing: complex) -> float:
    """From the body's outline to the nearest black, up to AMPLE."""
    least, corner = AMPLE, complex(body.length / 2, body.width / 2)
    if room_at(ground, centre) > abs(corner) + AMPLE:
        return least
    for side in range(4):
        following = -corner.conjugate() if side % 2 == 0 else corner.conjugate()
        length, along = abs(following - corner), 0.0
        while along < length:
            room = room_at(ground, centre + facing * (corner + (following - corner) * (along / length)))
            least = min(least, room)
            along += max(room - least, OUTLINE_STEP)
        corner = following
    return least


@njit(cache=True)
def rooms_at(ground: Ground, points: Points) -> Floats:
    rooms = np.empty(len(points))
    for i in range(len(points)):
        rooms[i] = room_at(ground, points[i])
    return rooms


@njit(cache=True)
def rooms_along(ground: Ground, body: Body, centres: Points, facings: Points) -> Floats:
    """`room_round` at each pose of a drive, but -1 where it goes against a colour."""
    rooms, against = np.empty(len(centres)), 0.0
    for i in range(len(centres)):
        rooms[i] = room_round(ground, body, centres[i], facings[i])
        against = gone_against(ground, centres[max(i - 1, 0)], centres[i], against)
        if against == math.inf:
            rooms[i], against = -1.0, 0.0
    return rooms


@njit(cache=True)
def room_beside(ground: Ground, points: Points, facings: Points, side: int, reach: float, least_flow: float) -> Floats:
    """How far it is from each point, square to one side, to black or to a colour that runs another way."""
    rooms = np.empty(len(points))
    for i in range(len(points)):
        aside = 0.0
        while aside < reach:
            probe = points[i] + facings[i] * 1j * side * aside
            room = room_at(ground, probe)
            if room < MARGIN:  # not 0, or a post between two points would be missed
                aside += room
                break
            if flow_along(ground, probe, facings[i]) < least_flow:
                break
            aside += PROBE_STEP if ground.has_one_ways else max(room - MARGIN, PROBE_STEP)
        rooms[i] = min(aside, reach)
    return rooms


def in_plain_sight(ground: Ground, start: complex, end: complex) -> bool:
    line = np.linspace(start, end, int(2 * abs(end - start) / ground.pixel) + 2)
    return bool(ground.colours[_rimmed(line.imag, ground, 0), _rimmed(line.real, ground, 1)].all())


def flows_at(ground: Ground, points: Points) -> Points:
    return FLOW[ground.colours[_rimmed(points.imag, ground, 0), _rimmed(points.real, ground, 1)]]


def _rimmed(metres: NDArray[np.floating], ground: Ground, axis: int) -> np.ndarray:
    return np.clip(metres / ground.pixel + 1, 0, ground.colours.shape[axis] - 1).astype(np.int64)
