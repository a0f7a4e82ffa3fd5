"""Takes the manual's screenshots of the real window.

xvfb-run -s "-screen 0 1600x900x24" python -m pytest docs/images/take.py
"""

import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from app.api import Fault, load, run
from app.gui.session.messages import RunRequest
from app.gui.testing import WindowRobot, open_test_window

FOLDER = Path(__file__).parent
SETTLING_MS = 1500


def settle() -> None:
    loop = QEventLoop()
    QTimer.singleShot(SETTLING_MS, loop.quit)
    loop.exec()


def save(widget: QWidget, name: str) -> None:
    settle()
    widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888).save(str(FOLDER / f"{name}.png"), quality=0)


def fallback(robot: WindowRobot) -> None:
    window = robot.window
    window.use_theme("dark")
    window.resize(1600, 900)
    settle()
    window.docks.arrange()
    robot.run_until(lambda frame: "Indicate" in frame.active, rate=8)
    robot.run_until(lambda frame: "PullOver" in frame.active, rate=2)
    until = robot.frame.t + 1.2
    robot.run_until(lambda frame: frame.t > until, rate=1)
    window.board.map.zoom(1.25)
    save(window, "window")
    window.resize(1366, 768)
    settle()
    window.docks.arrange()
    window.commands.keep_run.trigger()


def editor(robot: WindowRobot) -> None:
    robot.window.use_theme("light")
    robot.window.edit_mission()
    mission_editor = robot.window.editor
    mission_editor.showNormal()
    mission_editor.resize(1200, 640)
    robot.wait_until(lambda: mission_editor.files.document)
    mission_editor.inspector.list.setCurrentRow(len(mission_editor.map.items) - 1)
    save(mission_editor, "editor")
    mission_editor.close()


def replay(robot: WindowRobot) -> None:
    window = robot.window
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "gnss-loss"
        run(load("bay-occupied", {"faults": []}), [Fault(kind="gnss_loss", at=9.0)], out=folder)
        window.run_files.open_run(folder)
        robot.wait_until(lambda: window.player.recording)
        window.board.verdict.hide()
        window.docks.bring_up("Reasons")
        window.player.seek(0.75 * window.player.recording.progress.samples[-1, 0])
        save(window, "replay")
    window.board.lay_over(None)


def camera(robot: WindowRobot) -> None:
    window = robot.window
    window.live.load(RunRequest("demo", overrides={"sensors.camera.enabled": True}), running=False)
    robot.wait_until_loaded()
    robot.run_until(lambda frame: frame.t > 7, rate=4)
    robot.inject_failure("lidar_noise")
    robot.run_until(lambda frame: frame.findings and "ShoulderStop" in frame.active, rate=1)
    window.docks.bring_up("Statistics")
    window.statusBar().clearMessage()
    save(window, "camera")


def test_take_the_screenshots(qtbot) -> None:
    with open_test_window(qtbot, "bay-occupied") as robot:
        for take in (fallback, editor, replay, camera):
            take(robot)
