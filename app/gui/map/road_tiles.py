"""The roads, drawn once into tiles that are then only moved as the car drives."""

import math
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QTransform

from app.gui.map.drawing import MapDrawing, Style
from app.gui.map.strokes import polygon
from app.gui.map.viewport import Viewport
from app.gui.theme import Theme, translucent

TILE = 384  # device pixels
MIN_MARKING_SCALE = 1.5  # pixels a metre, below which lines would only blur the road
LINE_WIDTH = 0.15  # m
STOP_LINE_WIDTH = 0.45
DASH_LENGTH = 3.0
UNKNOWN_OPACITY = 0.3  # of a refuge, until the driver has seen whether it is free
YELLOW_PAINT = "#d9b53a"
ONE_WAY_TINTS = {
    Style.ONE_WAY_UP: "#e5484d",
    Style.ONE_WAY_DOWN: "#30a46c",
    Style.ONE_WAY_LEFT: "#3e7bfa",
    Style.ONE_WAY_RIGHT: "#f0c419",
}
TINT_OPACITY = 0.22
WITH_HOLES = {Style.BUILDING, *ONE_WAY_TINTS}


class RoadTiles:
    def __init__(self, drawing: MapDrawing) -> None:
        self._drawing = drawing
        self._tiles: dict[tuple[int, int], QPixmap] = {}
        self._made_for: tuple[float, float, Theme] | None = None

    def paint(self, painter: QPainter, viewport: Viewport, theme: Theme) -> None:
        """Keeps just the tiles in view, so a long drive takes no more memory than a short one."""
        ratio = painter.device().devicePixelRatioF()
        if self._made_for != (viewport.scale, ratio, theme):
            self._made_for, self._tiles = (viewport.scale, ratio, theme), {}
        origin = viewport.to_screen(0.0, 0.0) * ratio
        left, top = round(origin.x()), round(origin.y())
        columns = range(-left // TILE, math.ceil((viewport.width * ratio - left) / TILE))
        rows = range(-top // TILE, math.ceil((viewport.height * ratio - top) / TILE))
        self._tiles = {
            key: self._tiles[key] if key in self._tiles else self._render(*key, viewport.scale, ratio, theme)
            for key in product(columns, rows)
        }
        for (column, row), tile in self._tiles.items():
            painter.drawPixmap(QPointF(left + column * TILE, top + row * TILE) / ratio, tile)

    def _render(self, column: int, row: int, scale: float, ratio: float, theme: Theme) -> QPixmap:
        density = scale * ratio
        size, margin = TILE / density, STOP_LINE_WIDTH + 1 / density
        boxes = self._drawing.boxes
        across = (boxes[:, 0] < (column + 1) * size + margin) & (boxes[:, 2] > column * size - margin)
        inside = across & (boxes[:, 1] < -row * size + margin) & (boxes[:, 3] > -(row + 1) * size - margin)
        tile = QPixmap(TILE, TILE)
        tile.fill(QColor(theme.ground))
        with QPainter(tile) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(QTransform(density, 0, 0, -density, -column * TILE, -row * TILE))
            areas, lines = _area_colours(theme), _line_pens(theme)
            for index in np.flatnonzero(inside):
                _, style, points = self._drawing.shapes[index]
                if style in areas:
                    # An outline closes the hairline between neighbours, but would show the way out to a courtyard.
                    painter.setPen(QPen(Qt.PenStyle.NoPen) if style in WITH_HOLES else QPen(areas[style], 0))
                    painter.setBrush(areas[style])
                    painter.drawPolygon(polygon(points), Qt.FillRule.WindingFill)
                elif scale >= MIN_MARKING_SCALE or style is Style.WALL:
                    painter.setPen(lines[style])
                    painter.drawPolyline(polygon(points))
        tile.setDevicePixelRatio(ratio)
        return tile


def _area_colours(theme: Theme) -> dict[Style, QColor]:
    return {
        Style.VERGE: QColor(theme.verge),
        Style.PAVEMENT: QColor(theme.pavement),
        Style.SHOULDER: QColor(theme.shoulder),
        Style.ROAD: QColor(theme.road),
        Style.REFUGE: translucent(theme.warning, UNKNOWN_OPACITY),
        Style.CROSSWALK: translucent(theme.marking, 0.4),
        Style.BUILDING: QColor(theme.building),
        **{style: translucent(tint, TINT_OPACITY) for style, tint in ONE_WAY_TINTS.items()},
    }


def _line_pens(theme: Theme) -> dict[Style, QPen]:
    def pen(colour: QColor | str, width: float = LINE_WIDTH, dashed: bool = False) -> QPen:
        result = QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
        if dashed:
            result.setDashPattern([DASH_LENGTH / width] * 2)
        return result

    return {
        Style.SOLID_LINE: pen(theme.marking),
        Style.DASHED_LINE: pen(theme.marking, dashed=True),
        Style.YELLOW_LINE: pen(YELLOW_PAINT),
        Style.YELLOW_DASHED_LINE: pen(YELLOW_PAINT, dashed=True),
        Style.ARROW: pen(translucent(theme.marking, 0.6), 1.5 * LINE_WIDTH),
        Style.STOP_LINE: pen(theme.marking, STOP_LINE_WIDTH),
        Style.WALL: pen(theme.wall, 0.0),
    }
