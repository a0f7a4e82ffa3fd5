"""The values in the chart's datamodel."""

import json
from collections.abc import Mapping

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from app.gui.widgets import plain_tip

MAX_SHOWN = 200  # characters of a value
WIDEST_NAME = 170  # pixels, until the user drags the column


class DataView(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[str, QTreeWidgetItem] = {}
        self.setHeaderLabels(["Data", "Value"])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.setColumnWidth(1, self.header().minimumSectionSize())  # it stretches from there

    def show_values(self, values: Mapping[str, object]) -> None:
        if values.keys() != self._rows.keys():
            self.clear()
            self._rows = {name: QTreeWidgetItem(self, [name]) for name in values}
            self.setColumnWidth(0, min(self.sizeHintForColumn(0) + 8, WIDEST_NAME))
        for name, value in values.items():
            text = _as_text(value)[:MAX_SHOWN]
            if self._rows[name].text(1) != text:
                self._rows[name].setText(1, text)
                for column in (0, 1):
                    self._rows[name].setToolTip(column, plain_tip(f"{name} = {text}"))


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.5g}"
    if value is None or isinstance(value, str):
        return "undefined" if value is None else value
    return json.dumps(value, default=str)
