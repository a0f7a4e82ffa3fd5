"""The Inject failure button. A plain click reports `ddt_flag`; its menu offers every kind, with size and duration."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QMenu,
    QPushButton,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from app.gui.actions import make_action
from app.gui.icons import icon
from app.gui.widgets import plain_label
from scenarios.faults.kinds import FAULT_KINDS
from scenarios.faults.settings import Fault

MAX_DURATION = 3600.0  # s
FORM_WIDTH = 250  # pixels


class FaultForm(QWidget):
    submitted = Signal(object)  # Fault

    def __init__(self) -> None:
        super().__init__()
        self.kinds = QListWidget()
        self.kinds.addItems(list(FAULT_KINDS))
        self.kinds.setFixedSize(
            self.kinds.sizeHintForColumn(0) + 24, self.kinds.sizeHintForRow(0) * len(FAULT_KINDS) + 6
        )
        self.magnitude = QDoubleSpinBox(decimals=2)
        self.magnitude.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        self.duration = QDoubleSpinBox(suffix=" s", decimals=2, maximum=MAX_DURATION)
        self.duration.setSpecialValueText("To the end")
        self.submit = QPushButton()
        self._meaning, self._magnitude_meaning = plain_label(wrap=True), plain_label(tone="muted", wrap=True)
        details = QWidget()
        details.setFixedWidth(FORM_WIDTH)
        self._form = QFormLayout(details)
        self._form.addRow(self._meaning)
        self._form.addRow("Magnitude", self.magnitude)
        self._form.addRow("", self._magnitude_meaning)
        self._form.addRow("Duration", self.duration)
        self._form.addRow(self.submit)
        layout = QHBoxLayout(self)
        layout.addWidget(self.kinds)
        layout.addWidget(details)
        self.setFocusProxy(self.kinds)
        self.kinds.currentTextChanged.connect(self._show_kind)
        self.kinds.itemDoubleClicked.connect(self._submit)
        self.submit.clicked.connect(self._submit)
        self.kinds.setCurrentRow(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._submit()
        else:
            super().keyPressEvent(event)

    def _show_kind(self, name: str) -> None:
        kind = FAULT_KINDS[name]
        self._meaning.setText(f"{kind.meaning}.")
        self.submit.setText(f"Inject {name}")
        for row in (self.magnitude, self._magnitude_meaning):
            self._form.setRowVisible(row, kind.magnitude is not None)
        if size := kind.magnitude:
            self._magnitude_meaning.setText(size.meaning)
            self.magnitude.setSuffix(f" {size.unit}".rstrip())
            self.magnitude.setRange(size.least, size.most)
            self.magnitude.setValue(size.default)

    def _submit(self) -> None:
        name = self.kinds.currentItem().text()
        for box in (self.magnitude, self.duration):
            box.interpretText()
        magnitude = self.magnitude.value() if FAULT_KINDS[name].magnitude else None
        self.submitted.emit(Fault(kind=name, at=0.0, magnitude=magnitude, duration=self.duration.value() or None))


class InjectButton(QToolButton):
    requested = Signal(object)  # Fault

    def __init__(self, window: QWidget) -> None:
        super().__init__()
        self.setObjectName("inject")
        tip = "Tell the car that its driving task has failed. The arrow offers other faults"
        self.report = make_action(window, "&Inject failure", self._report, "Ctrl+I", tip=tip)
        self.report.setIcon(icon("failure", "white"))
        self.choose = make_action(window, "Inject another &fault…", self.showMenu, "Ctrl+Shift+I")
        self.form = FaultForm()
        self.popup = QMenu(self)
        self.form.setAutoFillBackground(True)  # a menu has the colour of a field, which would hide the fields
        self.form.setBackgroundRole(QPalette.ColorRole.Window)
        holder = QWidgetAction(self.popup)
        holder.setDefaultWidget(self.form)
        self.popup.addAction(holder)
        self.popup.aboutToShow.connect(self.form.setFocus)
        self.form.submitted.connect(self.popup.close)
        self.form.submitted.connect(self.requested)
        self.setDefaultAction(self.report)
        self.setMenu(self.popup)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def allow(self, allowed: bool) -> None:
        for action in (self.report, self.choose):
            action.setEnabled(allowed)

    def _report(self) -> None:
        self.requested.emit(Fault.model_validate({"kind": "ddt_flag"}))
