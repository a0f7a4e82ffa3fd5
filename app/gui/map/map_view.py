"""A map to pan and zoom. Subclasses draw what is on it."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from app.gui.actions import make_action
from app.gui.map.drawing import MapDrawing
from app.gui.map.road_tiles import RoadTiles
from app.gui.map.viewport import Viewport
from app.gui.theme import Theme, current_theme, translucent

ZOOM_STEP = 1.25
WHEEL_NOTCH = 120
MARGIN = 8  # pixels
MAX_SCALE_BAR = 110


class MapView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.viewport = Viewport()
        self.drawing: MapDrawing | None = None
        self.placeholder = ""  # shown while there is no map
        self._tiles: RoadTiles | None = None
        self._dragged_from: QPointF | None = None
        self.setMinimumSize(240, 160)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._buttons = QVBoxLayout(self)
        self._buttons.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        self._buttons.setSpacing(3)
        self.add_button(make_action(self, "Zoom in", lambda: self.zoom(ZOOM_STEP), "Ctrl++", "zoom_in"))
        self.add_button(make_action(self, "Zoom out", lambda: self.zoom(1 / ZOOM_STEP), "Ctrl+-", "zoom_out"))
        self.add_button(make_action(self, "Whole map", self.show_whole_map, "Ctrl+0", "fit"))

    def add_button(self, action: QAction) -> None:
        button = QToolButton()
        button.setDefaultAction(action)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._buttons.addWidget(button)

    def set_drawing(self, drawing: MapDrawing | None) -> None:
        self.drawing, self._tiles = drawing, RoadTiles(drawing) if drawing else None
        self.update()

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        self.viewport.zoom(factor, anchor)
        self.update()

    def pan(self, pixels: QPointF) -> None:
        self.viewport.pan(pixels)
        self.update()

    def show_whole_map(self) -> None:
        if self.drawing:
            self.viewport.fit(self.drawing.bounds)
            self.update()

    def paint_on_map(self, painter: QPainter, theme: Theme) -> None:
        """Draws over the roads, in metres."""

    def paint_on_screen(self, painter: QPainter, theme: Theme) -> None:
        """Draws over all that, in pixels."""

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            if self._tiles is None or self.drawing is None:
                painter.fillRect(self.rect(), QColor(theme.ground))
                painter.setPen(QColor(theme.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(40, 0, -40, 0), flags, self.placeholder)
                return
            self._tiles.paint(painter, self.viewport, theme)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self.viewport.transform())
            self.paint_on_map(painter, theme)
            painter.resetTransform()
            self.paint_on_screen(painter, theme)
            self._paint_footer(painter, theme, self.drawing.credit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.viewport.width, self.viewport.height = self.width(), self.height()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / WHEEL_NOTCH), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_from is not None:
            self.pan(event.position() - self._dragged_from)
            self._dragged_from = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = None

    def _paint_footer(self, painter: QPainter, theme: Theme, credit: str) -> None:
        """A scale bar, and the credit that the map's source asks for."""
        longest = MAX_SCALE_BAR / self.viewport.scale
        power = 10 ** math.floor(math.log10(longest))
        metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
        bar, line = metres * self.viewport.scale, self.fontMetrics().height()
        right, bottom = self.width() - MARGIN, self.height() - MARGIN
        painter.setPen(QColor(theme.text))
        if credit:
            width = self.fontMetrics().horizontalAdvance(credit) + MARGIN
            box = QRectF(self.width() - width, self.height() - line, width, line)
            painter.fillRect(box, translucent(theme.base, 0.85))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, credit)
            bottom -= line
        painter.fillRect(QRectF(right - bar, bottom - 2, bar, 2), QColor(theme.text))
        painter.drawText(
            QRectF(right - bar, bottom - line - 3, bar, line), Qt.AlignmentFlag.AlignCenter, f"{metres:g} m"
        )
