"""Actions, and the menus and tool bars that hold them."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QMainWindow, QMenu, QToolBar, QWidget

from app.gui.icons import icon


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
