"""Drop-down lists for the scenario, the chart and the playback speed."""

import math
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox

from app.gui.widgets import plain_tip

RATES = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, math.inf)
_BROWSE = "\0browse"


class FilePicker(QComboBox):
    """Bundled names, then the user's files. It shows what is loaded, so a choice that fails does not stick."""

    picked = Signal(str)
    browsed = Signal()

    def __init__(self, name: str, characters: int, tip: str) -> None:
        super().__init__()
        self._current = ""
        self.setAccessibleName(name)
        self.setPlaceholderText("From the replay")
        self.setToolTip(tip)
        self.setMinimumContentsLength(characters)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(30)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.activated.connect(self._on_activated)

    def offer(self, names: dict[str, str], files: Iterable[Path], current: str) -> None:
        """`names` maps each value to its text. `current` is such a value, or the path of a file."""
        self._current = current
        self.clear()
        for value, text in names.items():
            self.addItem(text, value)
        self.insertSeparator(self.count())
        for path in dict.fromkeys([*map(str, files), *([] if current in names or not current else [current])]):
            self.addItem(Path(path).name, path)
            self.setItemData(self.count() - 1, plain_tip(path), Qt.ItemDataRole.ToolTipRole)
        self.addItem("Other file…", _BROWSE)
        self.setCurrentIndex(self.findData(current))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def show_nothing(self) -> None:
        """For a replay, which none of the entries stands for."""
        self.setCurrentIndex(-1)

    def _on_activated(self, index: int) -> None:
        value = self.itemData(index)
        self.setCurrentIndex(self.findData(self._current))
        if value == _BROWSE:
            self.browsed.emit()
        else:
            self.picked.emit(value)


class PacePicker(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        for rate in RATES:
            self.addItem(f"{rate:g}×" if math.isfinite(rate) else "Max", rate)
        self.setCurrentIndex(RATES.index(1.0))
        self.setAccessibleName("Playback speed")
        self.setToolTip("Playback speed. It never changes the result")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def rate(self) -> float:
        return RATES[self.currentIndex()]

    def shift(self, steps: int) -> None:
        self.setCurrentIndex(min(max(self.currentIndex() + steps, 0), len(RATES) - 1))
