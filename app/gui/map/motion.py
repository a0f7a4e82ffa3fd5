"""Motion between steps. A run has 20 steps a second, which is too few for the eye."""

import math
import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from app.gui.frames import Frame
from routes.geometry import Floats, Pose, wrap_angle
from sensors import road_users as users

FRAME_INTERVAL_MS = 25
SLACK = 1.25  # a glide lasts longer than a step, so that a step that comes late does not halt the picture
LONGEST_MOVE = 20.0  # m; a road user that is further from where it was has been put there, and has not driven


class Motion(QObject):
    """Glides from what is on the screen to the newest frame, so it is about a step behind and never guesses."""

    moved = Signal(object)  # the Frame to draw

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ends: tuple[Frame, Frame] | None = None
        self._began = self._duration = 0.0
        self._timer = QTimer(self, interval=FRAME_INTERVAL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def go_to(self, frame: Frame, step_time: float) -> None:
        """`step_time` is the real time from one step to the next. Where steps come fast enough, it jumps."""
        now = time.monotonic()
        if self._ends is None or 1000 * step_time <= FRAME_INTERVAL_MS:
            self.stop()
            self._ends = frame, frame
            self.moved.emit(frame)
            return
        self._ends = self._frame_at(now), frame
        self._began, self._duration = now, SLACK * step_time
        if not self._timer.isActive():
            self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._ends, self._duration = None, 0.0

    def _frame_at(self, now: float) -> Frame:
        assert self._ends is not None
        elapsed = now - self._began
        return between(*self._ends, elapsed / self._duration) if elapsed < self._duration else self._ends[1]

    def _tick(self) -> None:
        now = time.monotonic()
        if now - self._began >= self._duration:
            self._timer.stop()
        self.moved.emit(self._frame_at(now))


def between(earlier: Frame, later: Frame, share: float) -> Frame:
    """The later frame, with its time and everything that moves set back to `share` of the way there."""
    belief = later.belief
    if belief and earlier.belief:
        belief = belief._replace(pose=_pose_between(earlier.belief.pose, belief.pose, share))
    return replace(
        later,
        t=earlier.t + share * (later.t - earlier.t),
        pose=_pose_between(earlier.pose, later.pose, share),
        road_users=_road_users_between(earlier.road_users, later.road_users, share),
        belief=belief,
    )


def _pose_between(earlier: Pose, later: Pose, share: float) -> Pose:
    turn = wrap_angle(later.yaw - earlier.yaw)
    x, y = (old + share * (new - old) for old, new in zip(earlier[:2], later[:2], strict=True))
    return Pose(x, y, earlier.yaw + share * turn)


def _road_users_between(earlier: Floats, later: Floats, share: float) -> Floats:
    _, old, new = np.intersect1d(earlier[:, users.ID], later[:, users.ID], return_indices=True)
    columns = np.array([users.X, users.Y, users.YAW])
    change = later[new][:, columns] - earlier[old][:, columns]
    change[:, 2] = (change[:, 2] + math.pi) % math.tau - math.pi
    change[np.hypot(change[:, 0], change[:, 1]) > LONGEST_MOVE] = 0.0
    rows = later.copy()
    rows[np.ix_(new, columns)] -= (1 - share) * change
    return rows
