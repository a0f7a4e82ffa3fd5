"""The editor's menus and buttons."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from app.gui.actions import add_menu, add_tool_bar, fill_recent_menu, make_action
from app.gui.help import show_shortcuts
from app.gui.preferences import Preferences

if TYPE_CHECKING:
    from app.gui.editor.editor_window import EditorWindow


class EditorCommands:
    def __init__(self, window: EditorWindow, preferences: Preferences) -> None:
        self._window = window
        action, files = self._action, window.files
        self.new = action("&New…", files.new, "Ctrl+N", "mission")
        self.open = action("&Open…", files.open, "Ctrl+O", "open")
        self.save = action("&Save", files.save, "Ctrl+S", "save")
        self.save_as = action("Save &as…", files.save_as, "Ctrl+Shift+S")
        self.undo = action("&Undo", lambda: window.document.undo_stack.undo(), "Ctrl+Z", "undo")
        self.redo = action("&Redo", lambda: window.document.undo_stack.redo(), "Ctrl+Shift+Z", "redo")
        self.delete = action("&Delete", window.delete_selected, "Del", "delete")
        self.clear = action("&Clear all", window.clear, "", "close")
        self.run = action("&Run", window.run, "Ctrl+R", "start")
        self.recent = QMenu("Open re&cent", window)
        self.recent.aboutToShow.connect(
            lambda: fill_recent_menu(self.recent, preferences.recent_scenarios(), files.open)
        )
        close = action("C&lose", window.close, "Ctrl+W")
        add_menu(window, "&File", [self.new, self.open, self.recent], [self.save, self.save_as], [self.run], [close])
        add_menu(window, "&Edit", [self.undo, self.redo], [self.delete, self.clear])
        add_menu(window, "&View", window.map.actions())
        add_menu(window, "&Help", [action("&Keyboard shortcuts", lambda: show_shortcuts(window), "F1")])
        self.bar = add_tool_bar(window, "Mission")
        for group in ((self.new, self.open, self.save), (self.undo, self.redo, self.delete, self.clear)):
            self.bar.addActions(group)
            self.bar.addSeparator()
        self.bar.addAction(self.run)

    def refresh(self) -> None:
        document = self._window.files.document
        for action in (self.save, self.save_as, self.clear):
            action.setEnabled(document is not None)
        self.undo.setEnabled(document is not None and document.undo_stack.canUndo())
        self.redo.setEnabled(document is not None and document.undo_stack.canRedo())
        self.delete.setEnabled(self._window.map.selected is not None)
        self.run.setEnabled(document is not None and document.draft.mission is not None)

    def _action(self, text: str, slot: Callable[[], object], keys: str, icon: str = "") -> QAction:
        def perform() -> None:
            self._window.map.setFocus()  # which commits a field that is being typed in
            slot()
            self.refresh()

        return make_action(self._window, text, perform, keys, icon)
