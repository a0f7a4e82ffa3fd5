"""What the chart heard, sent, did and logged, with a filter."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QTableView, QVBoxLayout, QWidget

from app.gui.theme import current_theme
from app.gui.widgets import plain_tip, scaled_font
from statecharts.journal import ChartRecord

MAX_RECORDS = 5000  # past this, the older half is dropped
KINDS = {"Everything": "", "Transitions": "transition", "Events": "event", "Log lines": "log"}
WIDE_ENOUGH_FOR_KIND = 500  # pixels
COLUMNS = ("Time, s", "Kind", "What")

Index = QModelIndex | QPersistentModelIndex


def describe(record: ChartRecord) -> str:
    if record.kind == "transition":
        way = f"{record.source} → {record.target}" if record.target else f"in {record.source}"
        return f"{way} on {record.text}" if record.text else way
    if record.kind == "event":
        return f"{record.text}, from the {record.source}"
    return " ".join(record.text.split())


class _Records(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[ChartRecord] = []

    def replace(self, rows: list[ChartRecord]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def extend(self, rows: list[ChartRecord]) -> None:
        self.beginInsertRows(QModelIndex(), len(self.rows), len(self.rows) + len(rows) - 1)
        self.rows += rows
        self.endInsertRows()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return COLUMNS[section] if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        record = self.rows[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return (f"{record.t:.2f}", record.kind, describe(record))[index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and record.kind != "transition":
            return QColor(current_theme().accent if record.kind == "log" else current_theme().muted)
        return plain_tip(describe(record)) if role == Qt.ItemDataRole.ToolTipRole else None


class EventLog(QWidget):
    """Follows the newest line, unless the user has scrolled up."""

    time_chosen = Signal(float)  # a line was double-clicked

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.bounded = True
        self._all: list[ChartRecord] = []
        self._matching: list[ChartRecord] = []
        self._until = math.inf
        self._last_row = 0  # where the scroll bar ended before it last changed
        self._model = _Records(self)
        self.search, self.kinds, self.table = QLineEdit(), QComboBox(), QTableView()
        self.search.setPlaceholderText("Filter")
        self.search.setToolTip("Shows the lines that have all these words. A -word hides those that have it.")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter_anew)
        self.kinds.addItems(list(KINDS))
        self.kinds.currentIndexChanged.connect(self._filter_anew)
        self._set_up_table()
        filters, column = QHBoxLayout(), QVBoxLayout(self)
        filters.setContentsMargins(4, 2, 4, 2)
        filters.setSpacing(4)
        filters.addWidget(self.search, 1)
        filters.addWidget(self.kinds)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(filters)
        column.addWidget(self.table)

    @property
    def shown(self) -> list[ChartRecord]:
        return self._model.rows

    def append(self, records: Iterable[tuple[Any, ...]]) -> None:
        new = [ChartRecord(*record) for record in records]
        self._all += new
        if self.bounded and len(self._all) > MAX_RECORDS:
            del self._all[: -MAX_RECORDS // 2]
            self._filter_anew()
        elif new:
            self._matching += self._filtered(new)
            self.show_until(self._until)

    def clear(self) -> None:
        self._all, self._until = [], math.inf
        self._filter_anew()

    def show_until(self, t: float) -> None:
        """Hides what comes later, as a replay needs."""
        self._until = t
        count, shown = bisect_right(self._matching, t, key=lambda record: record.t), len(self.shown)
        if count < shown:
            self._model.replace(self._matching[:count])
        elif count > shown:
            self._model.extend(self._matching[shown:count])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.table.setColumnHidden(COLUMNS.index("Kind"), self.width() < WIDE_ENOUGH_FOR_KIND)

    def _follow(self, _first: int, last: int) -> None:
        bar = self.table.verticalScrollBar()
        if bar.value() >= self._last_row:
            bar.setValue(last)
        self._last_row = last

    def _filter_anew(self) -> None:
        self._matching = self._filtered(self._all)
        self._model.replace([])
        self.show_until(self._until)
        self.table.scrollToBottom()

    def _filtered(self, records: list[ChartRecord]) -> list[ChartRecord]:
        kind, words = KINDS[self.kinds.currentText()], self.search.text().lower().split()

        def passes(text: str) -> bool:
            return all(word[1:] not in text if word.startswith("-") else word in text for word in words if word != "-")

        return [record for record in records if kind in ("", record.kind) and passes(describe(record).lower())]

    def _set_up_table(self) -> None:
        self.table.setFont(scaled_font(self.font(), 0.9))
        table, metrics = self.table, self.table.fontMetrics()
        table.setModel(self._model)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setFrameShape(QTableView.Shape.NoFrame)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.verticalHeader().hide()
        table.verticalHeader().setMinimumSectionSize(0)
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 3)
        table.horizontalHeader().setStretchLastSection(True)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        for column, sample in enumerate(("0000.00", "transition")):
            table.setColumnWidth(column, metrics.horizontalAdvance(sample) + 10)
        table.verticalScrollBar().rangeChanged.connect(self._follow)
        table.doubleClicked.connect(lambda index: self.time_chosen.emit(self.shown[index.row()].t))
