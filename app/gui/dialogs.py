"""Messages, questions and file choosers."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QTextEdit, QWidget

Button = QMessageBox.StandardButton

DETAILS_COLUMNS, DETAILS_LINES = 100, 18  # room for a traceback


def show_error(parent: QWidget, headline: str, message: str, details: str = "") -> None:
    """Returns at once, so a run goes on behind the message. A newer error takes the place of an older one."""
    dismiss_errors(parent)
    box = _message_box(parent, QMessageBox.Icon.Warning, f"{headline}\n\n{message}")
    box.setObjectName("error")
    box.setDetailedText(details)
    if view := box.findChild(QTextEdit):
        view.setFixedHeight(DETAILS_LINES * view.fontMetrics().lineSpacing())
        view.setMinimumWidth(DETAILS_COLUMNS * view.fontMetrics().averageCharWidth())
    box.setStandardButtons(Button.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def dismiss_errors(parent: QWidget) -> None:
    for box in parent.findChildren(QMessageBox, "error", Qt.FindChildOption.FindDirectChildrenOnly):
        box.close()


def ask(parent: QWidget, question: str, buttons: Button, default: Button) -> Button:
    box = _message_box(parent, QMessageBox.Icon.Question, question)
    box.setStandardButtons(buttons)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def confirm(parent: QWidget, question: str) -> bool:
    return ask(parent, question, Button.Yes | Button.Cancel, Button.Cancel) == Button.Yes


def choose_file(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{filters};;All files (*)")
    return Path(name) if name else None


def choose_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(folder))
    return Path(name) if name else None


def choose_destination(parent: QWidget, title: str, proposal: Path, filters: dict[str, str]) -> Path | None:
    """`filters` maps each suffix to its description. The dialog asks before a file is replaced."""
    suffixes = {f"{description} (*.{suffix})": suffix for suffix, description in filters.items()}
    dialog = QFileDialog(parent, title, str(proposal), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(filters), ""))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes.get(chosen, "")))
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def _message_box(parent: QWidget, symbol: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(symbol, "Layby", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
