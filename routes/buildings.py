"""Buildings: upright solids beside the road, or on it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from routes.geometry import Floats

DEFAULT_HEIGHT = 8.0  # m


@dataclass(frozen=True, eq=False)
class Building:
    """A ring is rows of x and y, either way round. It may be concave, but must not cross itself."""

    outline: Floats
    base: float = 0.0  # the height of the ground that it stands on
    height: float = DEFAULT_HEIGHT
    holes: tuple[Floats, ...] = ()  # courtyards

    @property
    def rings(self) -> list[Floats]:
        """The outline and the holes, each running so that the solid is on its left."""
        return [
            ring if (signed_area(ring) > 0) == (index == 0) else ring[::-1]
            for index, ring in enumerate((self.outline, *self.holes))
        ]


def signed_area(ring: Floats) -> float:
    """Positive where the ring runs anticlockwise."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def extent(buildings: Iterable[Building], around: tuple[float, ...]) -> tuple[float, float, float, float]:
    """Least x and y and greatest x and y, of the buildings together with the box `around`."""
    corners = np.concatenate([np.reshape(around, (2, 2)), *(building.outline for building in buildings)])
    (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return left, bottom, right, top
