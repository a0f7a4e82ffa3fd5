"""The window outlives its child process, and a CARLA server gets its settings back on every way out."""

import os
import signal
import subprocess
import sys
import time

import pytest

from app.gui.session.child import Child
from app.gui.session.messages import Advanced, Died, Load, RunRequest, SetPace
from tests.worlds.serving import LAYBY, serving, state_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


@pytest.fixture(scope="module")
def server():
    pytest.importorskip("carla")
    with serving("town") as served:
        yield served


@pytest.fixture
def untouched(server):
    return state_of(server)


def is_driven(server):
    return server.client().get_world().get_settings().synchronous_mode


def connect(robot, user, address):
    user.will_type(address)
    robot.window.commands.pace.setCurrentText("1×")
    robot.click(robot.window.commands.connect)


def test_a_child_that_dies_is_a_dialog_and_reset_starts_a_new_one(robot):
    robot.run_until(lambda frame: frame.t > 1)
    os.kill(robot.window.session.child.pid, signal.SIGKILL)
    robot.wait_until(lambda: robot.error)
    assert "ended unexpectedly" in robot.error and len(robot.window.board.history) > 20
    robot.dismiss_error()
    robot.click(robot.window.commands.reset)
    robot.wait_until_loaded()
    robot.run_until(lambda frame: frame.t > 0.2)


def test_a_child_that_hangs_is_replaced_on_reset(robot, monkeypatch):
    monkeypatch.setattr("app.gui.session.session.SILENCE_LIMIT", 1.0)
    session, hung = robot.window.session, robot.window.session.child
    os.kill(hung.pid, signal.SIGSTOP)
    robot.wait_until(lambda: "not responding" in robot.window.status.state.text())
    robot.click(robot.window.commands.reset)
    robot.wait_until_loaded()
    assert hung.gone and session.child is not hung
    robot.run_until(lambda frame: frame.t > 0.2)


def test_connect_drives_in_carla_and_disconnect_restores_it(robot, user, server, untouched):
    connect(robot, user, server.address)
    robot.wait_until_loaded()
    robot.wait_until(lambda: robot.frame.t > 0.3)
    assert "CARLA" in robot.window.status.world.text() and is_driven(server)
    robot.click(robot.window.commands.reset)
    robot.wait_until_loaded()
    robot.click(robot.window.commands.connect)
    robot.wait_until_loaded()
    assert "built-in" in robot.window.status.world.text() and state_of(server) == untouched


def test_a_wrong_address_is_a_dialog(robot, user):
    connect(robot, user, "127.0.0.1:port")
    robot.wait_until(lambda: robot.error)
    assert "127.0.0.1:port" in robot.error and robot.window.commands.connect.iconText() == "Connect"


def test_a_child_that_is_dismissed_while_it_loads_restores_the_server(qtbot, server, untouched, near_a_bay, tmp_path):
    """The chart's first state keeps the load busy after the server's settings have been changed."""
    chart = tmp_path / "slow.scxml"
    chart.write_text(
        '<scxml xmlns="http://www.w3.org/2005/07/scxml" version="1.0" datamodel="ecmascript">'
        '<state id="Busy"><onentry><script>while (true) {}</script></onentry></state></scxml>'
    )
    child = Child()
    child.send(Load(RunRequest(str(near_a_bay), str(chart), carla=server.address), running=True))
    qtbot.waitUntil(lambda: qtbot.wait(200) or is_driven(server), timeout=300_000)
    child.dismiss(patience=60.0)
    qtbot.waitUntil(lambda: child.gone, timeout=90_000)
    assert child.take_reports()[-1] == Died(0) and state_of(server) == untouched


def test_a_child_that_is_stuck_in_a_step_still_restores_the_server(qtbot, server, untouched, near_a_bay, tmp_path):
    chart = tmp_path / "endless.scxml"
    chart.write_text(
        '<scxml xmlns="http://www.w3.org/2005/07/scxml" version="1.0" datamodel="ecmascript">'
        '<state id="Calm"><onentry><send event="later" delay="50ms"/></onentry>'
        '<transition event="later"><script>while (true) {}</script></transition></state></scxml>'
    )
    child, reports = Child(), []

    def heard(kind):
        reports.extend(child.take_reports())
        return any(isinstance(report, kind) for report in reports)

    child.send(SetPace(float("inf")))
    child.send(Load(RunRequest(str(near_a_bay), str(chart), carla=server.address), running=True))
    qtbot.waitUntil(lambda: heard(Advanced), timeout=300_000)
    qtbot.wait(300)
    child.dismiss(patience=60.0)
    qtbot.waitUntil(lambda: heard(Died), timeout=90_000)
    assert reports[-1] == Died(0) and state_of(server) == untouched


@pytest.mark.parametrize(("ending", "exit_code"), [("SIGTERM", 0), ("SIGKILL", -9)])
def test_the_server_is_restored_however_the_window_ends(server, untouched, near_a_bay, ending, exit_code):
    def wait_until(condition):
        deadline = time.monotonic() + 300
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.3)

    command = [*LAYBY, str(near_a_bay), "--carla", server.address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as window:
        try:
            wait_until(lambda: is_driven(server) or window.poll() is not None)
            window.send_signal(getattr(signal, ending))
            errors = window.communicate(timeout=60)[1]  # which also waits for the child, as it shares the pipe
        finally:
            window.kill()
    assert window.returncode == exit_code and "Traceback" not in errors
    assert state_of(server) == untouched
