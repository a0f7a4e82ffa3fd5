"""Finds road paint: the picture is undistorted into a view from above, where a line is a narrow bright ridge."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from routes.geometry import Floats
from sensors.camera.model import Camera

Pixels = NDArray[np.uint8]

HALF_WIDTH = 6.5  # m either side of the car
COLUMN_SPACING, ROW_SPACING = 0.03, 0.2  # m
FARTHEST = 36.0  # m
LINE_WIDTH = 0.12  # m
FEWEST_PIXELS = 2.0  # across a line; that sets how far the camera is of use
WIDEST_PAINT = 0.6  # m; a double line is still narrower
LEAST_CONTRAST, LEAST_YELLOW_CONTRAST = 9.0, 14.0  # grey levels
TEXTURE_FACTOR = 3.2  # how far paint stands out from the stains round it
TEXTURE_PATCH = (3.0, 2.0)  # m across and along
NEUTRAL = 64  # the yellowness of grey, so that bluish shade stays above zero
FULL_STRENGTH = 3.0  # times the threshold
DOUBLE_LINE_GAP, CLEAR = 0.36, 0.55  # m between the middles, and the strength of each


class Paint(NamedTuple):
    """The middle of each ridge in each row of the view, in the car's frame."""

    ahead: Floats
    left: Floats
    strength: Floats  # 0 to 1


class PaintFinder:
    def __init__(self, camera: Camera) -> None:
        farthest = min(FARTHEST, max(camera.fx * LINE_WIDTH / FEWEST_PIXELS, 12.0))
        self._ahead = camera.forward_m + np.arange(1.0, farthest, ROW_SPACING)
        self._left = np.arange(HALF_WIDTH, -HALF_WIDTH, -COLUMN_SPACING)
        ground = np.stack(np.broadcast_arrays(self._ahead[:, None], self._left, 0.0), axis=-1)
        places = np.nan_to_num(camera.project(ground), nan=-1.0).clip(-1, 30_000).astype(np.float32)
        self._maps = cv2.convertMaps(places[..., 0], places[..., 1], cv2.CV_16SC2)
        inside = ((places >= 0) & (places <= (camera.width - 1, camera.height - 1))).all(axis=-1)
        self._inside = cv2.erode(np.asarray(inside, np.uint8), _row_of(2 * LINE_WIDTH), borderValue=0).astype(bool)

    def from_above(self, pixels: Pixels) -> np.ndarray:
        return cv2.remap(pixels, *self._maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def find(self, pixels: Pixels) -> Paint:
        blue, green, red = cv2.split(cv2.blur(self.from_above(pixels), (3, 1)))
        bright = cv2.addWeighted(red, 0.5, green, 0.5, 0)
        yellow = cv2.addWeighted(bright, 1.0, blue, -1.0, NEUTRAL)
        # Yellow paint is hardly brighter than pale concrete, but it lacks blue.
        ridges = np.maximum(_ridges(bright, LEAST_CONTRAST), _ridges(yellow, LEAST_YELLOW_CONTRAST))
        ridges = cv2.blur(ridges, (3, 1))
        peaks = (ridges > 1) & (ridges >= cv2.dilate(ridges, _row_of(1.5 * LINE_WIDTH))) & self._inside
        peaks[:, 1:] &= ~peaks[:, :-1].copy()
        rows, columns = np.divmod(np.flatnonzero(peaks), len(self._left))

        # A wide line has a flat top, so its peak is moved to the middle of the ridge.
        around = np.clip(columns[:, None] + np.arange(-5, 6), 0, len(self._left) - 1)
        weights = np.maximum(ridges[rows[:, None], around] - ridges[rows, columns][:, None] / 2, 0)
        left = (self._left[around] * weights).sum(axis=1) / weights.sum(axis=1)
        strength = np.minimum(ridges[rows, columns] / FULL_STRENGTH, 1.0).astype(float)
        return _join_double_lines(Paint(self._ahead[rows], left, strength))


def _join_double_lines(paint: Paint) -> Paint:
    """Two clear ridges side by side count as one, midway between them."""
    ahead, left, strength = paint
    clear = np.minimum(strength[:-1], strength[1:]) > CLEAR
    first = np.flatnonzero((np.diff(ahead) == 0) & (-np.diff(left) < DOUBLE_LINE_GAP) & clear)
    left[first] = (left[first] + left[first + 1]) / 2
    return Paint(*(np.delete(values, first + 1) for values in paint))


def _ridges(channel: np.ndarray, least_contrast: float) -> np.ndarray:
    """How far each place stands above both its sides (a top-hat), as a multiple of what paint must reach there."""
    height = cv2.morphologyEx(channel, cv2.MORPH_TOPHAT, _row_of(WIDEST_PAINT))
    patch = (round(TEXTURE_PATCH[0] / COLUMN_SPACING), round(TEXTURE_PATCH[1] / ROW_SPACING))
    texture = cv2.blur(height, patch)
    texture = cv2.blur(cv2.min(height, cv2.add(texture, texture)), patch)  # so that the paint itself counts little
    return height / (np.float32(least_contrast) + np.float32(TEXTURE_FACTOR) * texture)


def _row_of(metres: float) -> np.ndarray:
    return np.ones((1, round(metres / COLUMN_SPACING) | 1), np.uint8)
