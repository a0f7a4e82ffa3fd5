"""The size of the vehicle, and how it differs from the car that roads and manoeuvres are laid out for."""

from typing import NamedTuple

import numpy as np

from routes.geometry import Floats

# Of a large saloon, in metres.
ORDINARY_LENGTH = 4.9
ORDINARY_WIDTH = 2.2
ORDINARY_REACH = 3.9
ORDINARY_TURNING_RADIUS = 4.5


class Body(NamedTuple):
    """The axles lie half a wheelbase either side of its centre."""

    length: float
    width: float
    wheelbase: float
    turning_radius: float  # of the rear axle's middle, at full lock

    @property
    def reach(self) -> float:
        """From the rear axle, about which the body turns, to the nose."""
        return (self.length + self.wheelbase) / 2

    @property
    def scale(self) -> float:
        """A move sideways that is this many times as long as a car's swings the nose out no further than a car's."""
        return max(self.reach / ORDINARY_REACH, 1.0)

    @property
    def extra_overhang(self) -> float:
        """How much further than a car's each end lies from the centre."""
        return max(self.length - ORDINARY_LENGTH, 0.0) / 2

    @property
    def outsize(self) -> bool:
        """Whether it may not fit where a car does."""
        return self.scale > 1 or self.width > ORDINARY_WIDTH or self.turning_radius > ORDINARY_TURNING_RADIUS

    def swept_width(self, curvature: Floats) -> Floats:
        """From the inner rear wheel to the outer front corner, with the rear axle on a circle."""
        radius = 1 / np.maximum(np.abs(curvature), 1e-6)
        return np.hypot(radius + self.width / 2, self.reach) - radius + self.width / 2
