"""The panel beside the editor's map: the things placed, the form of the one picked, and the mission's settings."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QTabWidget, QVBoxLayout, QWidget

from app.gui.editor import forms
from app.gui.editor.items import Item
from app.gui.editor.table_form import TableForm
from app.gui.editor.toml_edits import Key, value_at
from app.gui.widgets import scrolling


class Inspector(QTabWidget):
    picked = Signal(object)  # the Key of an item
    edited = Signal(object, object)  # a Key and its new value

    def __init__(self) -> None:
        super().__init__()
        self.list = QListWidget()
        self.item_form = TableForm()
        self.settings_forms = {"Mission": forms.drive_form(), "Car": forms.car_form(), "Sensors": forms.sensors_form()}
        self._items: list[Item] = []
        self._form_made_for: object = None
        self._form_area = scrolling(self.item_form)
        placed = QWidget()
        layout = QVBoxLayout(placed)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.addWidget(self.list, 1)
        layout.addWidget(self._form_area, 2)
        self.addTab(placed, "Placed")
        for title, form in self.settings_forms.items():
            self.addTab(scrolling(form), title)
            form.edited.connect(self.edited)
        self.list.currentRowChanged.connect(lambda row: self.picked.emit(self._items[row].key))
        self.setMinimumWidth(330)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_items(self, items: list[Item], selected: Key | None, values: dict[str, Any]) -> None:
        self._items = items
        item = next((item for item in items if item.key == selected), None)
        self.list.blockSignals(True)
        titles = [item.title for item in items]
        if titles != [self.list.item(row).text() for row in range(self.list.count())]:
            self.list.clear()
            self.list.addItems(titles)
        self.list.setCurrentRow(items.index(item) if item else -1)
        self.list.blockSignals(False)
        made_for = item and (item.key, *(value_at(values, (*item.key, name)) for name in ("kind", "type")))
        if made_for != self._form_made_for:  # else the field being typed in would lose the focus
            self._form_made_for = made_for
            self._replace_form(forms.item_form(item, values) if item else TableForm())
        for form in (self.item_form, *self.settings_forms.values()):
            form.show_values(values)

    def _replace_form(self, form: TableForm) -> None:
        old, self.item_form = self.item_form, form
        old.blockSignals(True)
        self._form_area.takeWidget()
        old.setParent(self)
        old.deleteLater()  # later, as its own signal may be what led here
        self._form_area.setWidget(form)
        form.edited.connect(self.edited)
