"""The chart as a picture that can be panned, zoomed and clicked."""

from collections.abc import Collection, Iterable
from typing import Literal

from PySide6.QtCore import QEvent, QPoint, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QToolTip

from app.gui.chart.arrows import route_arrows
from app.gui.chart.items import ArrowItem, StateItem
from app.gui.chart.layout import lay_out
from app.gui.widgets import plain_tip
from statecharts.journal import ChartRecord
from statecharts.tree import Chart, State

ZOOM_STEP = 1.25
ZOOM_RANGE = (0.02, 4.0)
LARGEST_FIT = 1.25
SMALLEST_FIT = 0.36  # below this the names cannot be read
FOLLOWING_ZOOM = 0.62
GLIDE_MS = 350
FLASH_MS = 900
AFTERGLOW = 0.2  # the last transitions stay marked, which matters when the run is paused


class Diagram(QGraphicsView):
    """Until the user pans or zooms it shows the whole chart, or follows the action if the whole would be unreadable."""

    state_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.states: list[StateItem] = []
        self.arrows: list[ArrowItem] = []
        self._lit: list[ArrowItem] = []
        self._mode: Literal["follow", "fit", "free"] = "follow"
        self._initial: set[State] = set()
        self._focus: StateItem | None = None
        self._glide = QVariantAnimation(self)
        self._glide.setDuration(GLIDE_MS)
        self._glide.valueChanged.connect(lambda centre: self.centerOn(centre))
        self._pressed_at = QPoint()
        self._fade = QVariantAnimation(self)
        self._fade.setStartValue(1.0)
        self._fade.setEndValue(AFTERGLOW)
        self._fade.setDuration(FLASH_MS)
        self._fade.valueChanged.connect(self._set_glow)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QGraphicsView.Shape.NoFrame)

    def set_chart(self, top: Chart) -> None:
        self._lit, self.states, self.arrows = [], [], []
        self.scene().clear()
        boxes = lay_out(top)
        for chart in top.family():
            if chart is not top:
                self.states.append(StateItem(chart.root, boxes[chart.root], chart.root.id or chart.path.name))
            self.states += [StateItem(state, boxes[state]) for state in chart.states.values()]
            self.arrows += [ArrowItem(arrow) for arrow in route_arrows(chart, boxes)]
        for item in (*self.states, *self.arrows):
            self.scene().addItem(item)
        self.setSceneRect(self.scene().itemsBoundingRect())
        self._initial, self._focus = set(), None
        self._frame()

    def mark(self, active: Collection[str], breakpoints: Collection[str]) -> None:
        for item in self.states:
            marks = (item.can_pause and item.state.id in active, item.can_pause and item.state.id in breakpoints)
            if marks != (item.active, item.has_breakpoint):
                item.active, item.has_breakpoint = marks
                item.update()
        # The first region that has left the state it was first seen in is where most is going on.
        leaves = [item for item in self.states if item.active and not item.state.children]
        self._initial = self._initial or {item.state for item in leaves}
        focus = min(leaves, key=lambda item: item.state in self._initial, default=None)
        if focus is not self._focus:
            self._focus = focus
            self._glide_to_focus()

    def flash(self, records: Iterable[ChartRecord]) -> None:
        taken = {(source, text, target) for _, kind, text, source, target in records if kind == "transition" and target}
        lit = [item for item in self.arrows if _identity(item) in taken] if taken else []
        if lit:
            self.clear_flash()
            self._lit = lit
            self._set_glow(1.0)
            self._fade.start()

    def clear_flash(self) -> None:
        self._fade.stop()
        self._set_glow(0.0)
        self._lit = []

    def fit(self) -> None:
        self._mode = "fit"
        self._frame()

    def follow(self) -> None:
        self._mode = "follow"
        self._frame()

    def zoom(self, steps: float) -> None:
        self._let_go()
        now = self.transform().m11()
        factor = min(max(now * ZOOM_STEP**steps, ZOOM_RANGE[0]), ZOOM_RANGE[1]) / now
        self.scale(factor, factor)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._frame()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        place = event.position().toPoint()
        dragged = (place - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        if dragged:
            self._let_go()
        item = next((item for item in self.items(place) if isinstance(item, StateItem)), None)
        if item and item.can_pause and not dragged and event.button() == Qt.MouseButton.LeftButton:
            self.state_clicked.emit(item.state.id)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):  # a caption is small beside its arrow's bounds, so Qt's own tip will not do
            for item in self.arrows:
                if item.arrow.caption.contains(self.mapToScene(event.pos())):
                    source, label, target = _identity(item)
                    tip = f"{source} → {target}, line {item.arrow.transition.line}\n{label}"
                    QToolTip.showText(event.globalPos(), plain_tip(tip), self)
                    return True
        return super().viewportEvent(event)

    def _frame(self) -> None:
        whole, room = self.sceneRect(), self.viewport().rect()
        if self._mode != "free" and not whole.isEmpty():
            zoom = min(room.width() / whole.width(), room.height() / whole.height(), LARGEST_FIT)
            if self._mode == "follow" and zoom < SMALLEST_FIT:
                zoom = FOLLOWING_ZOOM
            self._glide.stop()
            self.setTransform(QTransform.fromScale(max(zoom, 1e-3), max(zoom, 1e-3)))
            self.centerOn(self._focus.boundingRect().center() if self._focus else whole.topLeft())

    def _glide_to_focus(self) -> None:
        in_view = self.mapToScene(self.viewport().rect()).boundingRect()
        if self._mode == "follow" and self._focus and not in_view.contains(self._focus.boundingRect()):
            self._glide.stop()
            self._glide.setKeyValues([(0.0, in_view.center()), (1.0, self._focus.boundingRect().center())])
            self._glide.start()

    def _let_go(self) -> None:
        self._mode = "free"
        self._glide.stop()

    def _set_glow(self, glow: float) -> None:
        for item in self._lit:
            item.glow = glow
            item.update()


def _identity(item: ArrowItem) -> tuple[str, str, str]:
    transition = item.arrow.transition
    return transition.source.id, transition.label, " ".join(transition.targets)
