"""The samples and marks of a run so far, in memory that does not grow with the run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.gui.frames import Column, Mark, MarkKind, Progress
from app.recording.spool import Spool
from routes.geometry import Floats, Ints

INITIAL_CAPACITY = 16_384  # samples: the recent ones, the most that thinning can leave, and room for new ones
RECENT_STEPS = 6000  # are never thinned
STRETCHES = 320  # at most, of equal time, into which the older samples are cut
ROWS_AT_ONCE = 4096

_DISTANCE, _ENERGY_USED = len(Column), len(Column) + 1  # running totals, which thinning therefore leaves true


@dataclass
class Spread:
    """Of all the finite values that were added."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    least: float = math.inf
    most: float = -math.inf

    def add(self, values: Floats) -> None:
        values = values[np.isfinite(values)]
        self.count += len(values)
        self.total += float(values.sum())
        self.squares += float(values @ values)
        self.least, self.most = float(values.min(initial=self.least)), float(values.max(initial=self.most))

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def deviation(self) -> float:
        return math.sqrt(max(self.squares / self.count - self.mean**2, 0.0))


class History:
    """When it is full, old samples are thinned to those that hold an extreme. A temporary file has them all."""

    def __init__(self, capacity: int = INITIAL_CAPACITY) -> None:
        """A replay, which must reach every step, asks for a `capacity` that holds its whole run."""
        self.marks: list[Mark] = []
        self.steps = 0  # also those that were thinned out
        self.fps = Spread()
        self._columns = np.empty((len(Column) + 2, max(capacity, INITIAL_CAPACITY)))
        self._count = 0
        self._all_samples = Spool()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, column: Column) -> Floats:
        return self._columns[column, : self._count]

    @property
    def distance(self) -> Floats:
        """Metres driven up to each sample."""
        return self._columns[_DISTANCE, : self._count]

    @property
    def energy_used_wh(self) -> Floats:
        """Up to each sample. It is not the fall in what is left, which a fault may cause."""
        return self._columns[_ENERGY_USED, : self._count]

    def extend(self, progress: Progress) -> None:
        self.marks += progress.marks
        samples = progress.samples
        while len(samples):
            if self._count == self._columns.shape[1]:
                self._thin()
            room = self._columns.shape[1] - self._count
            self._append(samples[:room])
            samples = samples[room:]

    def every_sample(self) -> Iterator[Floats]:
        """A row of `Column`s for each step, some thousands at a time."""
        for chunk in self._all_samples.chunks(ROWS_AT_ONCE * len(Column) * self._columns.itemsize):
            yield np.frombuffer(chunk).reshape(-1, len(Column))

    def copy(self) -> "History":
        twin = History(self._columns.shape[1])
        twin.marks = list(self.marks)
        for samples in self.every_sample():
            twin.extend(Progress(samples))
        return twin

    def steps_until(self, t: float) -> int:
        """How many samples there are up to and including `t`."""
        return int(np.searchsorted(self[Column.T], t, side="right"))

    def marks_until(self, t: float, *kinds: MarkKind) -> list[Mark]:
        return [mark for mark in self.marks if mark.kind in kinds and mark.t <= t]

    def _append(self, samples: Floats) -> None:
        self._all_samples.write(samples.astype(float).tobytes())
        self.steps += len(samples)
        self.fps.add(samples[:, Column.FPS])
        first, self._count = self._count, self._count + len(samples)
        self._columns[: len(Column), first : self._count] = samples.T
        if first == 0:
            self._columns[_DISTANCE:, 0] = 0.0
        new = self._columns[:, max(first - 1, 0) : self._count]  # with the sample before, whose totals go on
        durations, speeds = np.diff(new[Column.T]), new[Column.SPEED]
        new[_DISTANCE, 1:] = new[_DISTANCE, 0] + np.nancumsum(durations * (speeds[:-1] + speeds[1:]) / 2)
        new[_ENERGY_USED, 1:] = new[_ENERGY_USED, 0] + np.nancumsum(durations * new[Column.POWER, 1:]) / 3600

    def _thin(self) -> None:
        old = self._count - RECENT_STEPS
        kept = np.concatenate((_extremes(self._columns[: len(Column), :old]), np.arange(old, self._count)))
        for column in self._columns:
            column[: len(kept)] = column[kept]
        self._count = len(kept)


def _extremes(columns: Floats) -> Ints:
    """The samples at which some column has its least or its most within a stretch of time."""
    times = columns[Column.T] - columns[Column.T, 0]
    length = 2.0 ** math.ceil(math.log2(times[-1] / STRETCHES))  # so that a later stretch is made of whole earlier ones
    stretches = times // length
    starts = np.flatnonzero(np.diff(stretches, prepend=-1))
    # Sorting puts NaN last, so each stretch begins with its extreme among the values that there are.
    orders = (np.lexsort((sign * column, stretches)) for column in columns for sign in (1, -1))
    return np.unique([order[starts] for order in orders])
