"""What each pixel means: it takes the nearest of six colours."""

import numpy as np

from routes.picture_maps.reading import Pixels

BLACK, WHITE, RED, GREEN, BLUE, YELLOW = range(6)
NAMES = ("black", "white", "red", "green", "blue", "yellow")
WAYS = ("", "", "up", "down", "left", "right")
FLOW = np.array([0, 0, 1j, -1j, -1, 1])  # of each colour, as x + iy
PALETTE = np.array([(0, 0, 0), (255, 255, 255), (0, 0, 255), (0, 255, 0), (255, 0, 0), (0, 255, 255)], np.uint8)

REALLY_BLACK = 15  # of 255; blue that has lost its hue to a neighbour is twice as bright
_UNDECIDED = 6  # cyan and magenta lie between three of the colours
_BY_CHANNELS = np.array([BLACK, BLUE, GREEN, _UNDECIDED, RED, _UNDECIDED, YELLOW, WHITE], np.uint8)


def nearest_colours(pixels: Pixels) -> Pixels:
    """From blue, green and red to one of the six, with the seams between them mended."""
    blue, green, red = (pixels[:, :, channel] >> 7 for channel in range(3))
    colours = _BY_CHANNELS[blue | green << 1 | red << 2]
    if (undecided := colours == _UNDECIDED).any():
        blue, green, red = pixels[undecided].T
        other = np.where(red > green, RED, GREEN).astype(np.uint8)
        weakest, second = np.minimum(red, green), np.minimum(np.maximum(red, green), blue)
        nearer = np.where(np.maximum(red, green) > blue, other, np.uint8(BLUE))
        colours[undecided] = np.where(second >= 255 - weakest, np.uint8(WHITE), nearer)
    if colours.max() > WHITE:
        _mend_seams(colours, pixels)
    return colours


def _mend_seams(colours: Pixels, pixels: Pixels) -> None:
    """Where two colours blend, the mix may be nearest to a third: blue with yellow to black, red with green to yellow.

    Such slivers become white. A thin line that was really drawn in black stays.
    """
    import cv2

    thick, near = np.ones((3, 3), np.uint8), np.ones((7, 7), np.uint8)
    slivers, colours_near = np.zeros_like(colours), np.zeros_like(colours)
    for colour in range(len(NAMES)):
        painted = (colours == colour).view(np.uint8)
        solid = cv2.morphologyEx(painted, cv2.MORPH_OPEN, thick)
        if colour != WHITE:
            slivers |= painted ^ solid
        if colour != BLACK:
            colours_near += np.asarray(cv2.dilate(solid, near), np.uint8)
    seams = slivers.view(bool) & (colours_near > 1)
    dark = seams & (colours == BLACK)
    colours[seams] = WHITE
    if dark.any():
        line = cv2.connectedComponents(dark.view(np.uint8))[1][dark] - 1
        brightness = np.bincount(line, pixels[dark] @ (0.114, 0.587, 0.299)) / np.bincount(line)
        colours[dark] = np.where(brightness[line] < REALLY_BLACK, BLACK, WHITE)
