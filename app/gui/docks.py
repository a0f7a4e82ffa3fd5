"""Where the dashboard's views lie in the window."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QToolButton, QVBoxLayout, QWidget

from app.gui.actions import make_action, recolour_icons
from app.gui.dashboard import Dashboard
from app.gui.widgets import scrolling

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


class Docks(dict[str, QDockWidget]):
    """By title."""

    def __init__(self, window: QMainWindow, board: Dashboard) -> None:
        self._window, self._diagram = window, board.chart.diagram
        self._usual_layout: QByteArray | None = None  # while the chart is enlarged
        self.enlarge = make_action(window, "Enlarge the &chart", self._toggle_chart, "Ctrl+L")
        self.enlarge.setIconText("Enlarge")
        self.enlarge.setCheckable(True)
        button = QToolButton(autoRaise=True)
        button.setDefaultAction(self.enlarge)
        board.chart.buttons.addWidget(button)
        window.setCentralWidget(_column(board.verdict, board.map))
        window.setDockNestingEnabled(True)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        contents: dict[str, QWidget] = {
            "Chart": _column(board.chart_note, board.chart),
            "Event log": board.log,
            "Reasons": board.story,
            "Camera": board.camera,
            "Plots": _column(board.overlay_note, board.plots),
            "More plots": board.more_plots,
            "Statistics": scrolling(board.statistics),
            "State timeline": board.timeline,
        }
        board.timeline.setMinimumHeight(8 * window.fontMetrics().height())
        board.camera.appeared.connect(lambda: self["Camera"].raise_())
        board.chart_note.setMargin(4)
        board.chart_note.hide()
        board.overlay_note.hide()
        for title, content in contents.items():
            self[title] = QDockWidget(title, window)
            self[title].setObjectName(title)
            self[title].setWidget(content)
            self[title].topLevelChanged.connect(lambda: recolour_icons(window))
            self[title].visibilityChanged.connect(board.refresh_soon)

    def arrange(self) -> None:
        """The layout of a first start."""
        window = self._window
        self.enlarge_chart(False)
        for dock in self.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        window.addDockWidget(_BOTTOM, self["Chart"])
        window.splitDockWidget(self["Chart"], self["Event log"], Qt.Orientation.Horizontal)
        window.addDockWidget(_RIGHT, self["Plots"])
        window.splitDockWidget(self["Plots"], self["State timeline"], Qt.Orientation.Vertical)
        for front, *behind in (("Event log", "Reasons", "Camera"), ("Plots", "More plots", "Statistics")):
            for title in behind:
                window.tabifyDockWidget(self[front], self[title])
        for dock in self.values():
            dock.show()
        self["Event log"].raise_()
        self["Plots"].raise_()
        width, height = window.width(), window.height()
        self._size(Qt.Orientation.Horizontal, {"Plots": 0.28 * width})
        self._size(Qt.Orientation.Horizontal, {"Chart": 0.485 * width, "Event log": 0.235 * width})
        self._size(Qt.Orientation.Vertical, {"Chart": 0.42 * height})
        self._size(Qt.Orientation.Vertical, {"Plots": height, "State timeline": 0.26 * height})
        recolour_icons(window)  # a dock that is moved gets its black icons back

    def enlarge_chart(self, enlarged: bool) -> None:
        """Gives the chart all but a strip of map, since a large chart cannot be read in a corner of a small screen."""
        window = self._window
        self.enlarge.setChecked(enlarged)
        if enlarged and self._usual_layout is None:
            self._usual_layout = window.saveState()
            for dock in self.values():
                dock.setVisible(dock.isFloating() and dock.isVisible())
            self["Chart"].setFloating(False)
            window.addDockWidget(_RIGHT, self["Chart"])
            self["Chart"].show()
            self._diagram.setFocus()  # else it falls to a button, which then looks pressed
            self._size(Qt.Orientation.Horizontal, {"Chart": 0.8 * window.width()})
        elif not enlarged and self._usual_layout is not None:
            window.restoreState(self._usual_layout)
            self._usual_layout = None
        recolour_icons(window)

    def bring_up(self, title: str) -> None:
        self[title].show()
        self[title].raise_()

    def _toggle_chart(self) -> None:
        self.enlarge_chart(self.enlarge.isChecked())

    def _size(self, orientation: Qt.Orientation, sizes: dict[str, float]) -> None:
        self._window.resizeDocks(
            [self[title] for title in sizes], [round(size) for size in sizes.values()], orientation
        )


def _column(note: QWidget, view: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(note)
    layout.addWidget(view, 1)
    return column
