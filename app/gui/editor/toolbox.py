"""The row of things that a click can place."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QComboBox, QMainWindow

from app.gui.actions import add_tool_bar, make_action
from app.gui.editor.meanings import MEANINGS
from app.gui.editor.placing import SELECT, TOOLS, Tool


class Toolbox(QObject):
    changed = Signal()

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.tool = SELECT
        self.bar = add_tool_bar(window, "Tools")
        self.actions = {}
        group = QActionGroup(self)
        for number, tool in enumerate(TOOLS):
            keys = "Esc" if tool is SELECT else f"Ctrl+{number}"
            action = make_action(window, tool.title, partial(self.take, tool), keys, tip=tool.hint)
            action.setCheckable(True)
            group.addAction(action)
            self.bar.addAction(action)
            self.actions[tool.title] = action
        self.kinds = QComboBox()
        self.kinds.setAccessibleName("Kind")
        self.kinds.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kinds.setMaxVisibleItems(30)
        self._kinds_action = self.bar.addWidget(self.kinds)
        self.kinds.activated.connect(self.changed)
        self.take(SELECT)

    @property
    def hint(self) -> str:
        meaning = MEANINGS.get(self.kinds.currentText())
        return f"{meaning}. {self.tool.hint}" if meaning else self.tool.hint

    def take(self, tool: Tool) -> None:
        if tool is not self.tool:
            self.kinds.clear()
            self.kinds.addItems(tool.kinds)
        self.tool = tool
        self.actions[tool.title].setChecked(True)
        self._kinds_action.setVisible(bool(tool.kinds))
        self.changed.emit()
