"""`layby doctor` on this install, sound and broken."""

import json
import socket
import sys

import pytest

from app.doctor import install, requirements
from app.gui import system_check


def checks_of(finished):
    return {check["name"]: check for check in json.loads(finished.out)["checks"]}


def pretend_installed(monkeypatch, versions):
    real = requirements.installed
    for module in (install, requirements):
        monkeypatch.setattr(module, "installed", lambda name: versions[name] if name in versions else real(name))


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    """Trying one takes a process."""
    monkeypatch.setattr(install, "has_display", lambda: False)


def test_this_install_passes_and_a_missing_display_is_a_note(layby):
    finished = layby("doctor")
    assert finished.code == 0
    assert "ok      chart_engine" in finished.out
    assert "note    display" in finished.out
    assert finished.out.endswith("Nothing found would fail a run.\n")


@pytest.mark.parametrize(("platform", "holds"), [("offscreen", True), ("no-such-platform", False)])
def test_a_window_is_really_tried(monkeypatch, platform, holds):
    monkeypatch.setattr(install, "has_display", lambda: True)
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    seen = install.display.look(None)
    assert (seen.holds, platform in seen.found) == (holds, True)


@pytest.mark.parametrize(
    ("versions", "name", "status", "words"),
    [
        ({"numpy": "1.26.4"}, "packages", "failed", "numpy>=2"),
        ({"shapely": None}, "packages", "failed", "shapely"),
        ({"rosbags": None}, "extras", "note", "ros"),
        ({"opencv-python": "4.10"}, "opencv", "note", "pip uninstall opencv-python"),
    ],
)
def test_a_wrong_package_is_named(layby, monkeypatch, versions, name, status, words):
    pretend_installed(monkeypatch, versions)
    finished = layby("doctor", "--json")
    check = checks_of(finished)[name]
    assert (finished.code, check["status"]) == (status == "failed", status)
    assert words in check["found"] + check["advice"]


@pytest.mark.parametrize(("module", "name", "code"), [("carla", "carla_client", 0), ("app.api", "chart_engine", 1)])
def test_a_module_that_does_not_load(layby, monkeypatch, module, name, code):
    monkeypatch.setitem(sys.modules, module, None)
    finished = layby("doctor", "--json")
    assert (finished.code, checks_of(finished)[name]["status"]) == (code, "failed" if code else "note")
    assert "pip install" in checks_of(finished)[name]["advice"]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt brings its libraries")
def test_a_missing_library_is_named_by_its_package(layby, monkeypatch):
    monkeypatch.setattr(system_check, "_loads", lambda library: library != "libEGL.so.1")
    check = checks_of(layby("doctor", "--json"))["qt_libraries"]
    assert check["status"] == "note"
    assert "sudo apt install libegl1\n" in check["advice"]


@pytest.mark.parametrize(("variable", "name"), [("NUMBA_CACHE_DIR", "compile_cache"), ("LAYBY_CACHE", "data_cache")])
def test_a_cache_that_cannot_be_written(layby, monkeypatch, tmp_path, variable, name):
    assert checks_of(layby("doctor", "--json"))[name]["status"] == "held"
    (tmp_path / "a file").touch()
    monkeypatch.setenv(variable, str(tmp_path / "a file" / "cache"))
    check = checks_of(layby("doctor", "--json"))[name]
    assert check["status"] == "note"
    assert f"Set {variable}" in check["advice"]


def test_no_server_is_exit_code_3_and_still_a_report(layby):
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        finished = layby("doctor", "--json", "--carla", f"127.0.0.1:{taken.getsockname()[1]}")
    assert (finished.code, checks_of(finished)["connection"]["status"]) == (3, "failed")


@pytest.mark.parametrize("options", [("--carla", "host:port"), ("--blueprint", "vehicle.audi.tt")])
def test_bad_options_are_refused_before_any_check(layby, options):
    finished = layby("doctor", *options)
    assert (finished.code, finished.out) == (2, "")
    assert "HOST[:PORT]" in finished.err
