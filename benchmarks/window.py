"""Frames a second that the window draws, how soon it answers, and its memory over a simulated hour.

python -m benchmarks.window [--map Town04] [--maps DIR] [--size 1920x1080] [--hour | --frames]

It needs a display; without one, use xvfb-run -s "-screen 0 1920x1080x24". The memory figures need Linux.
"""

import argparse
import json
import math
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.gui.controls.pickers import RATES
from app.gui.main_window import MainWindow
from app.gui.map.run_view import RunView
from app.gui.preferences import Preferences
from app.gui.session.messages import RunRequest
from routes.map_files import find_map, load_map
from routes.planning import random_position
from scenarios.library import DEMO, MAPS_FOLDER

VEHICLES = 64  # asked for, so that at least 50 find room
MEASURING_TIME = 10.0  # s at each playback speed
HOUR = 3600


class FrameCounter(QObject):
    """Counts the paintings of the map that show a new moment of the run."""

    count = 0
    _t = math.nan

    def eventFilter(self, view: RunView, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and view.drawn and view.drawn.t != self._t:
            self.count, self._t = self.count + 1, view.drawn.t
        return False


def wait_until(condition: Callable[[], object], interval_ms: int = 10) -> None:
    loop, timer = QEventLoop(), QTimer(interval=interval_ms, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()


def start(window: MainWindow, request: RunRequest, rate: float) -> None:
    window.commands.pace.setCurrentIndex(RATES.index(rate))
    window.live.load(request)
    wait_until(lambda: not window.session.loading)
    if window.session.request != request:
        raise SystemExit("The run did not start; 'layby run' says why.")
    wait_until(lambda: window.board.frame)


def in_traffic(path: Path) -> RunRequest:
    road_map = load_map(path)
    at = random_position(road_map, np.random.default_rng(1))
    x, y, _ = road_map.lanes[at.lane].path.pose_at(at.station)
    text = (
        f"map = {json.dumps(str(path))}\nduration = {24 * HOUR}\ntraffic.vehicles = {VEHICLES}\n"
        f"ego = {{ start = {{ x = {x}, y = {y} }}, speed_kmh = 50 }}\n"
    )
    return RunRequest("benchmark.toml", text=text)


def measure_frames(window: MainWindow, request: RunRequest, rate: float) -> None:
    start(window, request, rate)
    counter, ticks, vehicles = FrameCounter(), [time.perf_counter()], []
    window.board.map.installEventFilter(counter)
    cpu, steps = time.process_time(), window.board.history.steps

    def is_over() -> bool:
        ticks.append(time.perf_counter())
        vehicles.append(len(window.board.frame.road_users))
        return ticks[-1] - ticks[0] > MEASURING_TIME or window.session.finished

    wait_until(is_over)
    wall, cpu, steps = ticks[-1] - ticks[0], time.process_time() - cpu, window.board.history.steps - steps
    print(
        f"{'max' if math.isinf(rate) else f'{rate:g}x':>4}: {counter.count / wall:5.1f} distinct frames/s, "
        f"{1000 * cpu / counter.count:4.1f} ms of the window's CPU each; {steps / wall:5.0f} steps/s; "
        f"{np.mean(vehicles):.0f} vehicles; longest wait for the window {1000 * np.diff(ticks).max():.0f} ms"
    )


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def measure_memory(window: MainWindow) -> None:
    start(window, RunRequest(DEMO, overrides={"duration": 2 * HOUR}), math.inf)
    held = {}
    for minutes in (1, 10, 20, 30, 40, 50, 60):
        wait_until(lambda minutes=minutes: window.board.frame.t >= 60 * minutes or window.session.finished)
        if window.session.finished:
            raise SystemExit(f"The demo ended after {window.board.frame.t:.0f} s, before the hour was over.")
        held[minutes], childs = megabytes(os.getpid()), megabytes(window.session.child.pid)
        print(f"{minutes:3} min: window {held[minutes]:.1f} MB, child {childs:.1f} MB", flush=True)
    print(f"The window grew by {held[60] - held[30]:z.1f} MB in the second half hour.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--map", default="Town04")
    parser.add_argument("--maps", type=Path, action="append", default=[])
    parser.add_argument("--size", default="1920x1080")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--hour", action="store_true", help="measure only the memory, in the demo")
    only.add_argument("--frames", action="store_true", help="measure only the frames")
    arguments = parser.parse_args()
    map_path = None if arguments.hour else find_map(arguments.map, [MAPS_FOLDER, *arguments.maps]).absolute()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(RunRequest(DEMO), preferences=Preferences(Path(folder) / "window.ini"))
        window.live.watcher.blockSignals(True)  # a save of the chart would start the run again
        window.showNormal()
        window.resize(*map(int, arguments.size.split("x")))
        window.docks.arrange()
        if not arguments.frames:  # first, since memory that a large map has freed would hide any growth
            measure_memory(window)
        if map_path:
            request = in_traffic(map_path)
            for rate in (1.0, 2.0, math.inf):
                measure_frames(window, request, rate)
        window.close()
        wait_until(lambda: not window.isVisible())
    application.shutdown()


if __name__ == "__main__":
    main()
