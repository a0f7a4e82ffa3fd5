"""The samples and marks of a run so far."""

import numpy as np

from app.gui.frames import Column, Mark, MarkKind, Progress
from routes.geometry import Floats

INITIAL_CAPACITY = 4096  # steps


class History:
    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self._columns = np.empty((len(Column), INITIAL_CAPACITY))
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, column: Column) -> Floats:
        return self._columns[column, : self._count]

    def extend(self, progress: Progress) -> None:
        count = self._count + len(progress.samples)
        if count > self._columns.shape[1]:
            grown = np.empty((len(Column), 2 * count))
            grown[:, : self._count] = self._columns[:, : self._count]
            self._columns = grown
        self._columns[:, self._count : count] = progress.samples.T
        self._count = count
        self.marks += progress.marks

    def steps_until(self, t: float) -> int:
        """How many samples there are up to and including `t`."""
        return int(np.searchsorted(self[Column.T], t, side="right"))

    def marks_until(self, t: float, *kinds: MarkKind) -> list[Mark]:
        return [mark for mark in self.marks if mark.kind in kinds and mark.t <= t]
