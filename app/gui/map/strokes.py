"""Drawing numpy arrays with a painter that works in metres."""

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from app.gui.map.viewport import Viewport
from routes.geometry import Floats

OFF_SCREEN_MARGIN = 20.0  # m; more than the step between two points of a line
MIN_SEGMENT_PIXELS = 4.0


def polygon(points: NDArray[np.floating]) -> QPolygonF:
    result = create_qpolygonf(len(points))
    if len(points):
        ndarray_from_qpolygonf(result)[:] = points
    return result


def pixel_pen(
    painter: QPainter, colour: QColor | str, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    """A pen whose width does not change with the zoom."""
    pen = QPen(QColor(colour), width * painter.device().devicePixelRatioF(), style, Qt.PenCapStyle.FlatCap)
    pen.setCosmetic(True)
    return pen


def draw_line(painter: QPainter, viewport: Viewport, points: Floats) -> None:
    """Draws only the stretches in view, and no finer than the screen shows: wide smooth lines are dear."""
    shown = np.flatnonzero(viewport.shows(points, OFF_SCREEN_MARGIN))
    for indices in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1):
        if len(indices) < 2:
            continue
        stretch = points[indices]
        pixels = np.cumsum(np.hypot(*np.diff(stretch, axis=0).T)) * viewport.scale
        kept = np.flatnonzero(np.diff(pixels // MIN_SEGMENT_PIXELS, prepend=-1))
        painter.drawPolyline(polygon(np.concatenate((stretch[kept], stretch[-1:]))))
