"""The live chart: the diagram with its buttons, and the datamodel beside it."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QToolButton, QVBoxLayout, QWidget

from app.gui.chart.data_view import DataView
from app.gui.chart.diagram import Diagram
from app.gui.widgets import ElidedLabel
from statecharts.journal import ChartRecord
from statecharts.tree import Chart

DATA_WIDTH = 230
WIDE_ENOUGH_FOR_DATA = 800  # pixels
HINT = "Click a state to pause on entering it"


class ChartView(QWidget):
    breakpoints_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.breakpoints: set[str] = set()  # the states to pause on entering
        self.diagram, self.data_view = Diagram(), DataView()
        self.buttons = QHBoxLayout()  # others may add to it
        self._active: Sequence[str] = ()
        self._hint = ElidedLabel()
        self._hint.setProperty("tone", "muted")
        self.buttons.setContentsMargins(6, 0, 2, 0)
        self.buttons.setSpacing(2)
        self.buttons.addWidget(self._hint, 1)
        self._button("−", "Zoom out").clicked.connect(lambda: self.diagram.zoom(-1))
        self._button("+", "Zoom in").clicked.connect(lambda: self.diagram.zoom(1))
        self.fit_button = self._button("Fit", "Show the whole chart")
        self.fit_button.clicked.connect(self.fit)
        self.follow_button = self._button("Follow", "Keep the active states in view, at a readable size")
        self.follow_button.clicked.connect(lambda: self.follow(self.diagram.framing.region))
        self.regions = QMenu(self)
        self.follow_button.setMenu(self.regions)
        self.follow_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.diagram.framing.mode_changed.connect(self._show_mode)
        self._data_chosen = False
        self._data_button = self._button("Data", "Show the values in the chart's datamodel")
        for button in (self.fit_button, self.follow_button, self._data_button):
            button.setCheckable(True)
        self._data_button.setChecked(True)
        self._data_button.toggled.connect(self.data_view.setVisible)
        self._data_button.clicked.connect(self._note_choice)
        splitter = QSplitter()
        splitter.addWidget(self.diagram)
        splitter.addWidget(self.data_view)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([3 * DATA_WIDTH, DATA_WIDTH])
        splitter.setChildrenCollapsible(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self.buttons)
        column.addWidget(splitter, 1)
        self.diagram.state_clicked.connect(self.toggle_breakpoint)
        self._show_mode()
        self._mark()

    def set_chart(self, chart: Chart) -> None:
        """Breakpoints stay, where the new chart has states of those names."""
        self._active = ()
        self.diagram.set_chart(chart)
        self.data_view.show_values(chart.data)
        self._offer_regions(chart)
        if gone := self.breakpoints - {name for member in chart.family() for name in member.states}:
            self.breakpoints -= gone
            self.breakpoints_changed.emit()
        self._mark()

    def show_state(self, active: Sequence[str], values: Mapping[str, object] | None = None) -> None:
        if active != self._active:
            self._active = active
            self._mark()
        if values:
            self.data_view.show_values(values)

    def flash(self, records: Iterable[ChartRecord]) -> None:
        """Lights the arrows of the transitions among `records`."""
        self.diagram.flash(records)

    def fit(self) -> None:
        self.diagram.framing.set_mode("fit")

    def follow(self, region: str = "") -> None:
        """Keeps the active state of that region in view or, given none, of the one where most is going on."""
        self.diagram.framing.region = region
        self.diagram.framing.set_mode("follow")

    def toggle_breakpoint(self, state: str) -> None:
        self.breakpoints ^= {state}
        self._mark()
        self.breakpoints_changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._data_chosen:
            self._data_button.setChecked(self.width() >= WIDE_ENOUGH_FOR_DATA)

    def _offer_regions(self, chart: Chart) -> None:
        states = [state for member in chart.family() for state in member.states.values()]
        names = [state.id for state in states if state.children and state.parent and state.parent.kind == "parallel"]
        if self.diagram.framing.region not in names:
            self.diagram.framing.region = ""
        self.regions.clear()
        for name in ("", *names):
            action = self.regions.addAction(name.replace("&", "&&") or "Where most is going on")
            action.setData(name)
            action.setCheckable(True)
            action.triggered.connect(lambda _, name=name: self.follow(name))
        self._show_mode()

    def _show_mode(self) -> None:
        framing = self.diagram.framing
        self.fit_button.setChecked(framing.mode == "fit")
        self.follow_button.setChecked(framing.mode == "follow")
        for action in self.regions.actions():
            action.setChecked(action.data() == framing.region)

    def _note_choice(self) -> None:
        self._data_chosen = True

    def _mark(self) -> None:
        self.diagram.mark(set(self._active), self.breakpoints)
        self._hint.setText(f"Pauses on entering {', '.join(sorted(self.breakpoints))}" if self.breakpoints else HINT)

    def _button(self, text: str, tip: str) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setToolTip(tip)
        button.setAutoRaise(True)
        self.buttons.addWidget(button)
        return button
