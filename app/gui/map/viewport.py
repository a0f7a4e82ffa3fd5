"""Which part of the map is on the screen."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QTransform

from routes.geometry import Bools, Floats

MIN_SCALE = 0.01  # pixels a metre
MAX_SCALE = 80.0
STREET_SCALE = 7.0
FIT_MARGIN = 0.9


@dataclass
class Viewport:
    """North is up. `x` and `y` are at the middle of the screen."""

    x: float = 0.0
    y: float = 0.0
    scale: float = STREET_SCALE
    width: int = 1
    height: int = 1

    def to_screen(self, x: float, y: float) -> QPointF:
        return QPointF(self.width / 2 + (x - self.x) * self.scale, self.height / 2 - (y - self.y) * self.scale)

    def to_map(self, point: QPointF) -> tuple[float, float]:
        return self.x + (point.x() - self.width / 2) / self.scale, self.y - (point.y() - self.height / 2) / self.scale

    def transform(self) -> QTransform:
        origin = self.to_screen(0.0, 0.0)
        return QTransform(self.scale, 0, 0, -self.scale, origin.x(), origin.y())

    def shows(self, points: Floats, margin: float = 0.0) -> Bools:
        """For each row of x and y, whether it is within `margin` metres of the screen."""
        across = np.abs(points[:, 0] - self.x) <= self.width / 2 / self.scale + margin
        return across & (np.abs(points[:, 1] - self.y) <= self.height / 2 / self.scale + margin)

    def pan(self, pixels: QPointF) -> None:
        self.x -= pixels.x() / self.scale
        self.y += pixels.y() / self.scale

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        """The place under `anchor` stays where it is."""
        anchor = QPointF(self.width / 2, self.height / 2) if anchor is None else anchor
        place = self.to_map(anchor)
        self.scale = min(max(self.scale * factor, MIN_SCALE), MAX_SCALE)
        self.pan(anchor - self.to_screen(*place))

    def fit(self, bounds: Floats) -> None:
        west, south, east, north = map(float, bounds)
        self.x, self.y = (west + east) / 2, (south + north) / 2
        scale = FIT_MARGIN * min(self.width / max(east - west, 1.0), self.height / max(north - south, 1.0))
        self.scale = min(max(scale, MIN_SCALE), STREET_SCALE)
