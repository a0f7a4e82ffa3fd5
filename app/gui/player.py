"""Plays a saved run back, with the same controls as a live one."""

import math
import time
from bisect import bisect_right

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from app.gui.controls.scrubber import Scrubber
from app.gui.dashboard import Dashboard
from app.gui.frames import Column
from app.gui.map.motion import FRAME_INTERVAL_MS
from app.gui.recorded import Recording
from statecharts.journal import ChartRecord

FASTEST_RATE = 64.0  # a replay has nothing to compute, so "as fast as it goes" would just jump to the end


class Player(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, board: Dashboard, scrubber: Scrubber) -> None:
        super().__init__(parent)
        self.recording: Recording | None = None
        self._board, self._scrubber, self._slider = board, scrubber, scrubber.slider
        self._t = self._ticked_at = 0.0
        self._flashed: list[ChartRecord] | None = None
        self._timer = QTimer(self, interval=FRAME_INTERVAL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._slider.valueChanged.connect(self._show_step)
        scrubber.jumped.connect(self._jump)
        board.time_axis.clicked.connect(self.seek)
        board.story.chosen.connect(self.seek)
        board.log.time_chosen.connect(self.seek)

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def open(self, recording: Recording) -> None:
        self.close()
        self._board.begin(recording.setup, recording.chart, recording.progress)
        self._board.chart_note.hide()
        self._scrubber.show_history(self._board.history)
        self._slider.setValue(0)
        self.recording, self._flashed = recording, None
        self._show_step(0)
        self._board.end(recording.verdict)
        self._board.verdict.details.setChecked(False)  # a replay needs the room for its map
        self.changed.emit()

    def close(self) -> None:
        self._timer.stop()
        if self.recording:
            self._board.log.show_until(math.inf)
        self.recording = None

    def toggle(self) -> None:
        if not self.running and self._slider.value() == self._slider.maximum():
            self._slider.setValue(0)
        self._set_running(not self.running)

    def step(self) -> None:
        self._set_running(False)
        self._slider.setValue(self._slider.value() + 1)

    def reset(self) -> None:
        self._set_running(False)
        self._slider.setValue(0)

    def seek(self, t: float) -> None:
        if self.recording:
            self._slider.setValue(self._board.history.steps_until(t + 1e-6) - 1)

    def _jump(self, kind: str) -> None:
        """To the next such mark, and from the last one round to the first."""
        times = sorted(mark.t for mark in self._board.history.marks if mark.kind == kind)
        self._set_running(False)
        self.seek(times[bisect_right(times, self._t + 1e-6) % len(times)])

    def _set_running(self, running: bool) -> None:
        self._ticked_at = time.monotonic()
        if running:
            self._timer.start()
        else:
            self._timer.stop()
        self.changed.emit()

    def _tick(self) -> None:
        now = time.monotonic()
        t = self._t + (now - self._ticked_at) * min(self._board.rate, FASTEST_RATE)
        assert self.recording is not None
        if (entry := self.recording.first_entry(self._board.chart.breakpoints, self._t, t)) is not None:
            self._set_running(False)
            t = entry
        self.seek(t)
        self._t, self._ticked_at = t, now  # seeking rounds to a step, which would stall a slow playback
        if self._slider.value() == self._slider.maximum():
            self._set_running(False)

    def _show_step(self, step: int) -> None:
        if self.recording is None:
            return
        board = self._board
        self._t = float(board.history[Column.T][step])
        board.show_frame(self.recording.frame(step), self.running)
        board.log.show_until(self._t)
        if (transitions := self.recording.last_transitions(self._t)) != self._flashed:
            self._flashed = transitions
            board.chart.diagram.clear_flash()
            board.chart.flash(transitions)
