"""Which part of the diagram is in view."""

from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import QObject, QPointF, QRectF, QVariantAnimation, Signal
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import QGraphicsView

from app.gui.chart.items import StateItem
from statecharts.tree import State

ZOOM_STEP = 1.25
ZOOM_RANGE = (0.02, 4.0)
LARGEST_FIT = 1.25
SMALLEST_FIT = 0.62  # below this the events on the arrows cannot be read
FOLLOWING_ZOOM = 0.75
GLIDE_MS = 350

Mode = Literal["follow", "fit", "free"]


class Framing(QObject):
    """At first it shows the whole chart if that can be read, and else follows the active states."""

    mode_changed = Signal()

    def __init__(self, view: QGraphicsView) -> None:
        super().__init__(view)
        self.mode: Mode = "follow"
        self.region = ""  # the one to follow; with none, wherever most is going on
        self._view = view
        self._items: dict[State, StateItem] = {}
        self._first_seen: set[State] = set()
        self._focus: State | None = None
        self._glide = QVariantAnimation(self)
        self._glide.setDuration(GLIDE_MS)
        self._glide.valueChanged.connect(lambda centre: view.centerOn(centre))

    def begin(self, items: Sequence[StateItem]) -> None:
        self._items, self._first_seen, self._focus = {item.state: item for item in items}, set(), None
        self.apply()

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self._focus = self._most_telling()
        self.apply()
        self.mode_changed.emit()

    def zoom(self, steps: float) -> None:
        self.set_mode("free")
        now = self._view.transform().m11()
        factor = min(max(now * ZOOM_STEP**steps, ZOOM_RANGE[0]), ZOOM_RANGE[1]) / now
        self._view.scale(factor, factor)

    def apply(self) -> None:
        self._glide.stop()
        whole, room = self._view.sceneRect(), self._view.viewport().rect()
        if self.mode != "free" and not whole.isEmpty():
            zoom = max(min(room.width() / whole.width(), room.height() / whole.height(), LARGEST_FIT), 1e-3)
            if self.mode == "follow" and zoom < SMALLEST_FIT:
                zoom = FOLLOWING_ZOOM
            self._view.setTransform(QTransform.fromScale(zoom, zoom))
            self._view.centerOn(self._centre_for(self._focus) if self._focus else whole.topLeft())

    def follow_active_states(self) -> None:
        before, self._focus = self._focus, self._most_telling()
        if self.mode != "follow" or self._focus in (None, before):
            return
        self._glide.stop()
        if before is None:
            self.apply()
        elif self._focus and not self._in_view().contains(self._items[self._focus].boundingRect()):
            self._glide.setKeyValues([(0.0, self._in_view().center()), (1.0, self._centre_for(self._focus))])
            self._glide.start()

    def _most_telling(self) -> State | None:
        """Where the user asked to pause or to look; else in the first region that has left the state it began in."""
        leaves = [state for state, item in self._items.items() if item.active and not state.children]
        self._first_seen = self._first_seen or set(leaves)

        def rank(leaf: State) -> tuple[bool, ...]:
            lineage = list(leaf.lineage())
            return (
                any(state.id == self.region for state in lineage if self.region),
                any(self._items[state].has_breakpoint for state in lineage if state in self._items),
                leaf not in self._first_seen,
            )

        return max(leaves, key=rank, default=None)

    def _centre_for(self, focus: State) -> QPointF:
        room = self._in_view()
        boxes = [self._items[state].boundingRect() for state in focus.lineage() if state in self._items]
        return QPointF(
            _middle([(box.left(), box.right()) for box in boxes], room.width()),
            _middle([(box.top(), box.bottom()) for box in boxes], room.height()),
        )

    def _in_view(self) -> QRectF:
        return self._view.mapToScene(self._view.viewport().rect()).boundingRect()


def _middle(spans: list[tuple[float, float]], room: float) -> float:
    """Of a state and those around it, the view holds the largest that fits, and stays inside the next."""
    middle = spans[0][0] + room / 2  # of a state that is too large itself, the corner with its name
    for low, high in spans:
        if high - low > room:
            return min(max(middle, low + room / 2), high - room / 2)
        middle = (low + high) / 2
    return middle
