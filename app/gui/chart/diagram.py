"""The chart as a picture that can be panned, zoomed and clicked."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import QEvent, QPoint, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QToolTip

from app.gui.chart.arrows import route_arrows
from app.gui.chart.framing import Framing
from app.gui.chart.items import ArrowItem, StateItem
from app.gui.chart.layout import lay_out
from app.gui.widgets import plain_tip
from statecharts.journal import ChartRecord
from statecharts.tree import Chart

FLASH_MS = 900
AFTERGLOW = 0.2  # the last transitions stay marked, which matters when the run is paused


class Diagram(QGraphicsView):
    state_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.states: list[StateItem] = []
        self.arrows: list[ArrowItem] = []
        self._lit: list[ArrowItem | StateItem] = []
        self.framing = Framing(self)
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
        self.clear_flash()
        self.states, self.arrows = [], []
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
        self.framing.begin(self.states)

    def mark(self, active: Collection[str], breakpoints: Collection[str]) -> None:
        for item in self.states:
            marks = (item.can_pause and item.state.id in active, item.can_pause and item.state.id in breakpoints)
            if marks != (item.active, item.has_breakpoint):
                item.active, item.has_breakpoint = marks
                item.update()
        self.framing.follow_active_states()

    def flash(self, records: Iterable[ChartRecord]) -> None:
        taken = {(source, text, target) for _, kind, text, source, target in records if kind == "transition" and target}
        if not taken:
            return
        loops = {source for source, _, target in taken if source == target}
        lit: list[ArrowItem | StateItem] = [item for item in self.arrows if _identity(item) in taken]
        lit += [item for item in self.states if item.state.id in loops]
        if lit:
            self.clear_flash()
            self._lit = lit
            self._set_glow(1.0)
            self._fade.start()

    def clear_flash(self) -> None:
        self._fade.stop()
        self._set_glow(0.0)
        self._lit = []

    def zoom(self, steps: float) -> None:
        self.framing.zoom(steps)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.framing.apply()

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
            self.framing.set_mode("free")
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

    def _set_glow(self, glow: float) -> None:
        for item in self._lit:
            item.glow = glow
            item.update()


def _identity(item: ArrowItem) -> tuple[str, str, str]:
    transition = item.arrow.transition
    return transition.source.id, transition.label, " ".join(transition.targets)
