"""The served MKZ against its measured pedals, and scenarios through `--carla` with each chart and two cars.

python -m benchmarks.carla_cases Town10HD bay-free.toml bay-occupied.toml --maps MAPS
xvfb-run python -m benchmarks.carla_cases Town10HD bay-free.toml bay-occupied.toml --maps MAPS --window
"""

import argparse
import json
import subprocess
import sys
import tempfile
from contextlib import closing
from itertools import product
from pathlib import Path

from tests.worlds.mkz import tolerance
from tests.worlds.server.conftest import Session
from tests.worlds.server.test_car import measured_cells
from tests.worlds.serving import LAYBY, serving

CHARTS = ("driver", "minimal")
BLUEPRINTS = ("vehicle.lincoln.mkz_2020", "vehicle.tesla.model3")


def report_pedals() -> None:
    with serving("lane") as served, closing(Session(served)) as session:
        cells = list(measured_cells(session))
    for kmh, throttle, expected, felt in cells:
        share = abs(felt - expected) / tolerance(expected)
        print(f"{kmh} km/h, throttle {throttle:4}: {felt:5.2f} m/s² for {expected:4}, {share:.0%} of the tolerance")


def in_the_terminal(scenario: Path, chart: str, blueprint: str, address: str) -> tuple[bool, str]:
    with tempfile.TemporaryDirectory() as out:
        options = ("--carla", address, "--chart", chart, "--set", f"vehicle.blueprint={blueprint}", "--out", out)
        finished = subprocess.run([*LAYBY, "run", scenario, "--json", *options], capture_output=True, text=True)
    if not finished.stdout:
        return False, finished.stderr
    result = json.loads(finished.stdout)
    notes = [each["detail"] for each in result["violations"]] + result["warnings"]
    found = ", ".join(each["name"] for each in result["findings"])
    return result["passed"], "; ".join((result["outcome"], f"found {found or 'nothing'}", *notes))


def in_the_window(scenario: Path, chart: str, blueprint: str, address: str) -> tuple[bool, str]:
    from PySide6.QtWidgets import QApplication
    from pytestqt.qt_compat import qt_api
    from pytestqt.qtbot import QtBot

    from app.gui.testing import open_test_window

    qt_api.set_qt_api("pyside6")
    _ = QApplication.instance() or QApplication([])
    with open_test_window(QtBot(None), scenario, chart, {"vehicle.blueprint": blueprint}, carla=address) as robot:
        verdict = robot.finish()
    return verdict.passed, verdict.lines[0] if verdict.passed else "; ".join(verdict.lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map")
    parser.add_argument("scenarios", nargs="+", type=Path)
    parser.add_argument("--maps", type=Path, default=Path())
    parser.add_argument("--window", action="store_true")
    asked = parser.parse_args()
    if not asked.window:
        report_pedals()
    drive, passes = in_the_window if asked.window else in_the_terminal, []
    with serving(asked.map, "--maps", asked.maps.resolve(), "--no-first-state") as served:
        for scenario, chart, blueprint in product(asked.scenarios, CHARTS, BLUEPRINTS):
            passed, account = drive(scenario, chart, blueprint, served.address)
            passes.append(passed)
            print(f"{'pass' if passed else 'FAIL'} {scenario.stem}, {chart}, {blueprint}: {account}", flush=True)
    print(f"{sum(passes)} of {len(passes)} passed")
    sys.exit(not all(passes))


if __name__ == "__main__":
    main()
