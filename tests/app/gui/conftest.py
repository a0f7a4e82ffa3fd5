import os

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox
from pytestqt.qtbot import QtBot

from app.gui.dialogs import dismiss_errors
from app.gui.session.messages import RunRequest
from app.gui.testing import open_test_window

# The car sets off shortly before the town's first bay, so that a whole fallback takes few steps.
NEAR_A_BAY = """\
map = "town"
duration = 120.0

[ego]
start = { x = 165.0, y = -1.75 }
goal = { x = 400.0, y = -1.75 }
initial_speed_kmh = 20.0
"""


@pytest.fixture(scope="module")
def near_a_bay(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "near a bay.toml"
    path.write_text(NEAR_A_BAY)
    return path


@pytest.fixture(scope="module")
def shared_robot(request, qapp, near_a_bay):
    with open_test_window(QtBot(request), near_a_bay) as robot:
        yield robot


@pytest.fixture
def robot(qtbot, shared_robot, near_a_bay):
    """One window for a module's tests, since starting its child process takes seconds. It is paused at time 0."""
    window = shared_robot.window
    dismiss_errors(window)
    window.board.lay_over(None)
    window.activateWindow()
    window.live.load(RunRequest(str(near_a_bay)), running=False)
    shared_robot.wait_until_loaded()
    return shared_robot


class User:
    """Answers the modal dialogs that the next clicks will open, in order."""

    def __init__(self):
        self.questions = []
        self.pending = []
        self._timer = QTimer(interval=10)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def will(self, answer):
        self.pending.append(answer)

    def will_type(self, text):
        def answer(dialog):
            entry = dialog.findChild(QLineEdit, "fileNameEdit" if isinstance(dialog, QFileDialog) else "")
            entry.setText(os.fspath(text))
            QTimer.singleShot(0, dialog, dialog.accept)

        self.will(answer)

    def will_press(self, name):
        def answer(box):
            self.questions.append(box.text())
            QTest.mouseClick(box.button(QMessageBox.StandardButton[name]), Qt.MouseButton.LeftButton)

        self.will(answer)

    def pick(self, box, text):
        """Opens a drop-down list and clicks an entry."""
        index = box.findText(text)
        assert index >= 0, f"{text} is not offered"
        box.showPopup()
        view = box.view()
        view.setCurrentIndex(view.model().index(index, 0))
        QTest.keyClick(view, Qt.Key.Key_Return)

    def drag(self, widget, start, end):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, pos=start)
        for point in (QPoint((start + end) / 2), end):
            QTest.mouseMove(widget, point)
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=end)

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if self.pending and dialog and not dialog.property("answered") and not dialog.inherits("QProgressDialog"):
            dialog.setProperty("answered", True)
            self.pending.pop(0)(dialog)


@pytest.fixture
def user(qapp):
    user = User()
    yield user
    user._timer.stop()
    assert not user.pending, "a dialog that was expected did not open"
