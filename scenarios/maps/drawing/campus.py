"""The bundled picture: a campus with a one-way ring, a gate road, a car park and a depot. Measures are in metres."""

import cv2
import numpy as np

from routes.picture_maps.colours import BLACK, BLUE, GREEN, PALETTE, RED, WHITE, YELLOW
from routes.picture_maps.site import METRES_PER_PIXEL

SIZE = (240.0, 150.0)
RING_CENTRE = (105.0, 85.0)
RING_STRAIGHTS = (42.0, 17.0)  # half the length of those across, and of those up
RING_RADII = (9.0, 18.0)  # of its corners

# Left, bottom, right and top.
PAVED = (
    (0, 80, 48, 90),  # the gate road
    (162, 90, 184, 99),  # to the car park
    (182, 56, 234, 140),  # the car park
    (96, 36, 105, 52),  # to the depot
    (40, 6, 150, 38),  # the depot's yard
    (148, 14, 212, 22),  # the service road
    (204, 14, 212, 58),
)
BLOCKS = (
    (196, 72, 198, 124),  # between the rows of the car park
    (216, 72, 218, 124),
    (66, 18, 86, 26),  # sheds
    (114, 18, 134, 26),
)
LAWN = (88, 78, 122, 92)  # a courtyard, walled in
ONE_WAY = (((182, 74, 196, 88), GREEN), ((198, 74, 216, 122), RED), ((218, 74, 234, 122), GREEN))


def campus_png() -> bytes:
    columns, rows = (round(side / METRES_PER_PIXEL) for side in SIZE)
    x, y = np.meshgrid(*((np.arange(count) + 0.5) * METRES_PER_PIXEL for count in (columns, rows)))
    colours = np.full((rows, columns), BLACK, np.uint8)
    areas = (*((box, WHITE) for box in (*PAVED, LAWN)), *((box, BLACK) for box in BLOCKS), *ONE_WAY)
    for (left, bottom, right, top), colour in areas:
        colours[(left < x) & (x < right) & (bottom < y) & (y < top)] = colour
    across, up = x - RING_CENTRE[0], y - RING_CENTRE[1]
    out_across, out_up = np.abs(across) - RING_STRAIGHTS[0], np.abs(up) - RING_STRAIGHTS[1]
    radius = np.hypot(np.maximum(out_across, 0.0), np.maximum(out_up, 0.0))
    anticlockwise = np.where(out_across > out_up, np.where(across > 0, RED, GREEN), np.where(up > 0, BLUE, YELLOW))
    on_the_ring = (RING_RADII[0] < radius) & (radius < RING_RADII[1])
    colours[on_the_ring] = anticlockwise[on_the_ring]
    return cv2.imencode(".png", PALETTE[colours[::-1]], (cv2.IMWRITE_PNG_COMPRESSION, 9))[1].tobytes()
