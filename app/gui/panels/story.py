"""What happened and why, in the order of time."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.gui.frames import Mark
from app.gui.theme import Theme, current_theme


def mark_colour(mark: Mark, theme: Theme) -> str:
    tones = {"detection": theme.warning, "braking": theme.warning, "stop": theme.good, "arrival": theme.good}
    return theme.text if mark.kind == "decision" else tones.get(mark.kind, theme.bad)


class StoryPanel(QListWidget):
    chosen = Signal(float)  # the time of a line that was clicked

    def __init__(self) -> None:
        super().__init__()
        self._marks: list[Mark] = []
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.itemClicked.connect(self._on_click)
        self.restyle()

    def show_marks(self, marks: list[Mark]) -> None:
        if marks != self._marks:
            self._marks = list(marks)
            self.restyle()

    def restyle(self) -> None:
        self.clear()
        for mark in sorted(self._marks, key=lambda mark: mark.t):
            item = QListWidgetItem(f"{mark.t:.2f} s   {mark.text}", self)
            item.setData(Qt.ItemDataRole.UserRole, mark.t)
            item.setForeground(QColor(mark_colour(mark, current_theme())))
        if not self._marks:
            item = QListWidgetItem(
                "Nothing has failed. Faults, findings and the stop chosen will be listed here.", self
            )
            item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _on_click(self, item: QListWidgetItem) -> None:
        if (t := item.data(Qt.ItemDataRole.UserRole)) is not None:
            self.chosen.emit(t)
