"""The Help menu's two dialogs."""

import html

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox, QWidget

from app.version import VERSION


def shortcuts(window: QWidget) -> dict[str, str]:
    """What each key does, read from the window's own actions."""
    return {
        action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): action.text()
        .replace("&", "")
        .removesuffix("…")
        for action in window.findChildren(QAction)
        if not action.shortcut().isEmpty()
        and isinstance(owner := action.parent(), QWidget)
        and owner.window() is window
    }


def show_shortcuts(window: QWidget) -> None:
    pairs = sorted(shortcuts(window).items(), key=lambda pair: pair[1])
    rows = "".join(
        f"<tr><td>{html.escape(text)}&nbsp;&nbsp;</td><td><b>{html.escape(keys)}</b></td></tr>" for keys, text in pairs
    )
    QMessageBox.about(window, "Keyboard shortcuts", f"<table>{rows}</table>")


def show_about(window: QWidget) -> None:
    QMessageBox.about(
        window,
        "About Layby",
        f"<b>Layby {VERSION}</b><p>Design and prove what a self-driving car does when something breaks.</p>"
        "<p>Press <b>Inject failure</b> while the car drives, and watch the chart bring it to a safe stop.</p>",
    )
