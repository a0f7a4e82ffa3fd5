import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QMessageBox, QTextEdit

from app.api import load, open_run, run
from app.gui.campaign_dialog import CampaignDialog
from app.gui.dialogs import show_error
from app.gui.frames import Column
from app.gui.help import shortcuts
from app.gui.main_window import MainWindow
from app.gui.preferences import Preferences
from app.gui.session.messages import RunRequest
from app.gui.theme import THEMES, current_theme


def test_a_click_on_inject_failure_parks_the_car(robot):
    board = robot.window.board
    robot.click(robot.window.commands.inject)
    verdict = robot.finish()

    assert verdict.passed and "shoulder" in board.verdict.headline.text() and board.verdict.isVisible()
    assert robot.frame.speed < 0.1 and robot.frame.command.hazard
    assert 220 < robot.frame.pose.x < 260 and robot.frame.pose.y == pytest.approx(-4.9, abs=0.5)
    assert "Stop" in board.strip.states.text() and board.strip.reason.text() == robot.frame.reason != ""
    times = {mark.kind: mark.t for mark in board.history.marks}
    assert times["fault"] == times["detection"] == 0.05 <= times["braking"] < times["stop"]
    assert [line.value() for line in board.plots.plots[0].mark_lines] == [
        times[kind] for kind in ("fault", "braking", "stop")
    ]
    assert not robot.window.commands.inject.isEnabled()


def test_at_full_speed_no_sample_or_record_is_lost_and_the_saved_run_repeats(robot, user, tmp_path):
    board, folder = robot.window.board, tmp_path / "saved"
    robot.run_until(lambda frame: frame.t > 0.5, rate=4)
    robot.inject_failure()
    robot.finish()
    user.will_type(folder)
    robot.click(board.verdict.save_button)
    robot.wait_until((folder / "plots.png").exists)

    saved = open_run(folder)
    np.testing.assert_allclose(board.history[Column.T], saved.trace["t"])
    np.testing.assert_allclose(board.history[Column.SPEED], saved.trace["speed"], atol=1e-4)
    assert [record[1:] for record in board.log.shown] == [record[1:] for record in saved.records]
    run(load(folder / "scenario.toml"), out=tmp_path / "again")
    assert (tmp_path / "again" / "trace.csv").read_bytes() == (folder / "trace.csv").read_bytes()


def test_the_menu_injects_any_kind_and_the_window_shows_what_the_car_found(robot):
    board = robot.window.board
    robot.run_until(lambda frame: frame.t > 1, rate=4)
    robot.inject_failure("gnss_jump", magnitude=8, duration=30)
    robot.run_until(lambda frame: frame.findings)
    board.refresh()

    assert {name for name, lamp in board.strip.health.items() if lamp.property("tone") == "bad"} == {"gnss"}
    story = "\n".join(board.story.item(row).text() for row in range(board.story.count()))
    assert "Injected gnss_jump of 8 m for 30 s" in story and "Detected gnss_wrong" in story
    assert math.dist(robot.frame.belief.pose[:2], robot.frame.pose[:2]) < 0.5


def test_on_a_small_screen_the_states_line_names_every_innermost_state(robot):
    board = robot.window.board
    robot.inject_failure()
    robot.run_until(lambda frame: "ToRefuge" in frame.active, rate=4)
    line = board.strip.states
    leaves = {item.state.id for item in board.chart.diagram.states if item.active and not item.state.children}
    assert line.fontMetrics().horizontalAdvance(line.text()) > line.width()
    assert leaves | {"ddt_flag"} <= set(line.shown.split()) and len(leaves) > 3


def test_step_start_pause_and_reset_by_their_keys(qtbot, robot):
    window = robot.window
    qtbot.waitUntil(window.isActiveWindow)
    for steps in (1, 2):
        QTest.keyClick(window.board.map, Qt.Key.Key_Period)
        robot.wait_until(lambda steps=steps: robot.frame.t == pytest.approx(0.05 * steps))
    assert window.board.strip.time.text() == "0.10 s"
    window.commands.pace.setCurrentText("1×")
    for running, text in ((True, "Pause"), (False, "Start")):
        QTest.keyClick(window.board.map, Qt.Key.Key_Space)
        robot.wait_until(lambda running=running: window.session.running == running)
        assert window.commands.start.text() == text
    QTest.keyClick(window.board.map, Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    robot.wait_until_loaded()
    assert robot.frame.t == 0 and len(window.board.history) == 1


@pytest.mark.skipif(sys.platform == "darwin", reason="keys have other names there")
def test_the_keys_in_the_manual_are_the_windows_own(robot):
    page = (Path(__file__).parents[3] / "docs" / "window.md").read_text(encoding="utf-8")
    listed = re.findall(r"`(\S+)` \| ([^|]+) \|", page.partition("## Keys")[2].partition("##")[0])
    actual = shortcuts(robot.window)
    assert len(listed) > 10 and all(text.startswith(actual[keys]) for keys, text in listed)


def test_it_pauses_on_the_step_that_enters_a_marked_state(robot):
    window = robot.window
    window.board.chart.toggle_breakpoint("Stop")
    robot.inject_failure()
    robot.start()
    robot.wait_until(lambda: window.session.breakpoint)
    window.board.chart.toggle_breakpoint("Stop")
    assert robot.frame.t == window.board.history.marks_until(math.inf, "stop")[0].t
    assert not window.session.running and "Paused on entering Stop" in window.status.state.text()


def test_the_pickers_change_the_chart_and_the_scenario(robot, user):
    commands = robot.window.commands
    robot.window.commands.pace.setCurrentText("1×")
    user.pick(commands.charts, "minimal")
    robot.wait_until_loaded()
    user.pick(commands.scenarios, "motorway")
    robot.wait_until_loaded()
    setup = robot.window.board.setup
    assert (
        (setup.name, setup.chart_file.stem)
        == (commands.scenarios.currentText(), commands.charts.currentText())
        == ("motorway", "minimal")
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"town"', '"nowhere"', "Cannot find the map 'nowhere'"),
        ("165.0, y = -1.75", "165.0, y = -40.0", "off the road"),
        ("duration", 'chart = "none.scxml"\nduration', "none.scxml does not exist"),
        ("duration", '"<b>x</b>"', "<b>x</b>"),
    ],
)
def test_a_bad_scenario_is_a_dialog_and_the_old_run_goes_on(robot, user, near_a_bay, tmp_path, old, new, expected):
    bad = tmp_path / "bad.toml"
    bad.write_text(near_a_bay.read_text().replace(old, new))
    user.will_type(bad)
    user.pick(robot.window.commands.scenarios, "Other file…")
    robot.wait_until(lambda: robot.error)
    assert expected in robot.error and "bad.toml, line" in robot.error
    robot.dismiss_error()
    assert robot.window.commands.scenarios.currentText() == near_a_bay.name
    robot.click(robot.window.commands.step)
    robot.wait_until(lambda: robot.frame.t > 0)


def test_the_map_follows_the_car_until_it_is_dragged(robot, user):
    view = robot.window.board.map
    centre = view.rect().center()
    assert view.grab().toImage().pixelColor(centre - QPoint(8, 3)) == QColor(current_theme().accent)
    user.drag(view, centre, centre + QPoint(70, 0))
    assert view.viewport.x == pytest.approx(165 - 70 / view.viewport.scale) and not view.follow.isChecked()
    view.follow.trigger()
    assert view.viewport.x == pytest.approx(165)


def test_the_camera_panel_gets_the_picture_and_the_lines_in_it(robot, near_a_bay):
    robot.window.live.load(RunRequest(str(near_a_bay), overrides={"sensors.camera.enabled": True}), running=False)
    robot.wait_until_loaded()
    robot.run_until(lambda frame: frame.camera and frame.camera.confidence, rate=4)
    robot.window.docks.bring_up("Camera")
    panel = robot.window.board.camera
    with_picture = panel.grab().toImage()
    panel.show_view(None)
    assert with_picture != panel.grab().toImage()
    assert np.ptp(robot.frame.camera.pixels[250:].astype(int), axis=2).max() > 150  # a coloured line on the grey road


def test_the_statistics_add_up(robot):
    robot.finish()
    figures = {name: label.text() for name, label in robot.window.board.statistics.figures.items()}
    used, left = (float(figures[name].split()[0].replace(",", "")) for name in ("Energy used", "Energy left"))
    assert float(figures["Distance"].split()[0]) == pytest.approx(235, abs=4)
    assert figures["Time to the goal"] == f"reached in {robot.frame.t:.1f} s"
    assert used + left == pytest.approx(60_000, abs=0.2) and used > 3000 * robot.frame.t / 3600
    assert figures["Collisions"] == figures["Radar tickets"] == "0"


def test_a_campaign_is_offered_with_the_chart_that_was_picked(robot, user):
    user.pick(robot.window.commands.charts, "minimal")
    robot.wait_until_loaded()
    robot.window.commands.campaign.trigger()
    dialog = robot.window.findChild(CampaignDialog)
    assert dialog.isVisible() and any("minimal" in label.text() for label in dialog.findChildren(QLabel))
    dialog.close()


def test_a_space_while_the_first_run_loads_presses_no_other_button(qtbot, tmp_path):
    window = MainWindow(RunRequest("demo"), preferences=Preferences(tmp_path / "window.ini"))
    window.show()
    window.live.load(window.live.request)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    QTest.keyClick(window.focusWidget(), Qt.Key.Key_Space)
    following = window.board.chart.follow_button.isChecked()
    window.close()
    qtbot.waitUntil(lambda: not window.isVisible(), timeout=60_000)
    window.deleteLater()
    assert following


def test_the_layout_and_the_theme_are_remembered(qtbot, tmp_path):
    def open_window():
        window = MainWindow(RunRequest("demo"), preferences=Preferences(tmp_path / "window.ini"))
        window.show()
        return window

    def close(window):
        window.close()
        qtbot.waitUntil(lambda: not window.isVisible(), timeout=60_000)
        window.deleteLater()

    first = open_window()
    first.docks["Event log"].close()
    first.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first.docks["Statistics"])
    first.preferences.set_text("theme", "dark")
    close(first)
    second = open_window()
    assert second.docks["Event log"].isHidden()
    assert second.dockWidgetArea(second.docks["Statistics"]) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert second.commands.themes["dark"].isChecked() and current_theme() is THEMES["dark"]
    second.docks.arrange()
    assert not second.docks["Event log"].isHidden()
    second.use_theme("light")
    close(second)


def test_saving_over_another_run_keeps_it_with_its_plots_and_says_where(robot, user, tmp_path, monkeypatch):
    window, folder = robot.window, tmp_path / "saved"
    robot.run_until(lambda frame: frame.t > 0.2, rate=4)
    user.will_type(folder)
    window.commands.save_run.trigger()
    robot.wait_until((folder / "plots.png").exists)
    first_plots = (folder / "plots.png").read_bytes()
    assert "kept" not in window.statusBar().currentMessage()
    robot.click(window.commands.reset)
    robot.wait_until_loaded()
    robot.run_until(lambda frame: frame.t > 3, rate=4)

    # Qt's own dialog steps into a folder that exists, but a system's dialog may return it.
    monkeypatch.setattr("app.gui.dialogs.choose_destination", lambda *_: folder)
    window.commands.save_run.trigger()
    robot.wait_until(lambda: "kept" in window.statusBar().currentMessage(), patience=30)
    (kept,) = folder.glob("earlier*")
    assert kept.name in window.statusBar().currentMessage()
    assert (kept / "plots.png").read_bytes() == first_plots != (folder / "plots.png").read_bytes()


def test_the_note_of_an_injection_does_not_hide_a_pause_on_a_state(robot):
    window = robot.window
    window.board.chart.toggle_breakpoint("Indicate")
    robot.inject_failure()
    assert "injected" in window.statusBar().currentMessage()
    robot.start()
    robot.wait_until(lambda: window.session.breakpoint)
    window.board.chart.toggle_breakpoint("Indicate")
    assert not window.statusBar().currentMessage() and "Indicate" in window.status.state.text()


def test_an_errors_details_have_room_for_a_traceback(robot):
    show_error(robot.window, "Short.", "Short.", "Traceback")
    (box,) = (box for box in robot.window.findChildren(QMessageBox) if box.isVisible())
    robot.click(next(button for button in box.buttons() if "Details" in button.text()))
    view = box.findChild(QTextEdit)
    robot.wait_until(lambda: box.width() > 80 * view.fontMetrics().averageCharWidth(), patience=10)
    assert view.height() > 15 * view.fontMetrics().lineSpacing()
    robot.dismiss_error()
