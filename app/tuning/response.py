"""How a loop followed its target in one trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from routes.geometry import Floats

Row = tuple[float, float, float, float, float]  # one step of the five arrays below


@dataclass(frozen=True, eq=False)
class Response:
    title: str  # with the unit of the values
    t: Floats
    target: Floats
    reference: Floats  # the target, approached as fast as comfort allows
    value: Floats
    output: Floats  # of the controller
    disturbed_at: float  # overshoot is measured before it

    @classmethod
    def of(cls, title: str, rows: Sequence[Row], disturbed_at: float) -> "Response":
        t, target, reference, value, output = np.array(rows).T
        return cls(title, t, target, reference, value, output, disturbed_at)

    @property
    def overshoot(self) -> float:
        """The worst of any step in the target, as a share of that step. The first is from the starting value."""
        target, value = (each[self.t < self.disturbed_at] for each in (self.target, self.value))
        edges = [0, *(np.flatnonzero(np.diff(target)) + 1), len(target)]
        before, worst = value[0], 0.0
        for first, last in pairwise(edges):
            worst = max(worst, float(((value[first:last] - target[first]) / (target[first] - before)).max()))
            before = target[first]
        return worst

    @property
    def error(self) -> float:
        """The mean distance from the reference."""
        return float(np.abs(self.value - self.reference).mean())

    @property
    def effort(self) -> float:
        """How far the output moves in a step, on average. Noise that is passed on and hunting both raise it."""
        return float(np.abs(np.diff(self.output)).mean())
