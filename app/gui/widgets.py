"""Small building blocks. They show text as it is, never as markup, since much of it comes from users' files."""

import html
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFont, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QLabel, QMainWindow, QMenu, QScrollArea, QSizePolicy, QToolBar, QWidget

from app.gui.icons import icon

Tone = Literal["", "muted", "good", "warning", "bad"]


def plain_label(text: str = "", tone: Tone = "", wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setProperty("tone", tone)
    return label


def set_tone(widget: QWidget, tone: Tone) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def plain_tip(text: str) -> str:
    """A tool tip that shows `text` literally."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def scaled_font(font: QFont, factor: float, bold: bool = False) -> QFont:
    result = QFont(font)
    result.setPointSizeF(font.pointSizeF() * factor)
    result.setBold(bold)
    return result


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    return area


def make_action(
    parent: QWidget, text: str, slot: Callable[[], object], shortcut: str = "", icon_name: str = "", tip: str = ""
) -> QAction:
    """An action whose shortcut works throughout the parent's window, and is named in its tool tip."""
    action = QAction(text, parent)
    action.triggered.connect(lambda: slot())
    action.setShortcut(QKeySequence(shortcut))
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip((tip or action.iconText()) + (f" ({keys})" if keys else ""))
    if icon_name:
        set_icon(action, icon_name)
    parent.addAction(action)
    return action


def fit_to_screen(window: QWidget, wanted: QSize) -> None:
    """Where there is no room for the size wanted, the window fills the screen."""
    window.resize(wanted.boundedTo(window.screen().availableSize()))
    if window.size() != wanted:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def add_menu(window: QMainWindow, title: str, *groups: Iterable[QAction | QMenu]) -> None:
    menu = window.menuBar().addMenu(title)
    for group in groups:
        menu.addSeparator()
        menu.addActions([entry.menuAction() if isinstance(entry, QMenu) else entry for entry in group])


def add_tool_bar(window: QMainWindow, name: str) -> QToolBar:
    """One that stays where it is, and cannot be lost."""
    bar = QToolBar(name, movable=False)
    bar.setObjectName(name)
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.setIconSize(QSize(18, 18))
    bar.toggleViewAction().setVisible(False)
    window.addToolBar(bar)
    return bar


def fill_recent_menu(menu: QMenu, paths: list[Path], open_file: Callable[[Path], object]) -> None:
    menu.clear()
    for path in paths:
        menu.addAction(str(path).replace("&", "&&")).triggered.connect(lambda _, path=path: open_file(path))
    if not paths:
        menu.addAction("No files yet").setEnabled(False)


def set_icon(action: QAction, name: str) -> None:
    action.setProperty("icon_name", name)
    action.setIcon(icon(name))


def recolour_icons(window: QWidget) -> None:
    for action in window.findChildren(QAction):
        if name := action.property("icon_name"):
            set_icon(action, name)
    for name in ("close", "float"):  # Fusion's own are black, whatever the palette
        for button in window.findChildren(QAbstractButton, f"qt_dockwidget_{name}button"):
            button.setIcon(icon(name))


class ElidedLabel(QLabel):
    """One line that takes the room it is given, so that changing text never moves its neighbours."""

    def __init__(self) -> None:
        super().__init__()
        self._shorter: tuple[str, ...] = ()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    @property
    def shown(self) -> str:
        metrics, room = self.fontMetrics(), self.contentsRect().width()
        *longer, shortest = self.text(), *self._shorter
        fitting = (text for text in longer if metrics.horizontalAdvance(text) <= room)
        return next(fitting, None) or metrics.elidedText(shortest, Qt.TextElideMode.ElideRight, room)

    def setText(self, text: str, *shorter: str) -> None:
        """Where the text does not fit, the first of the `shorter` wordings that does is shown."""
        self._shorter = shorter
        if text != self.text():
            super().setText(text)
            self.setToolTip(plain_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), Qt.AlignmentFlag.AlignVCenter, self.shown)
