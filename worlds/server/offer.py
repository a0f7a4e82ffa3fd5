"""What `layby serve` was asked to offer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from worlds.server.wire import Transform


@dataclass(frozen=True)
class Offer:
    towns: Mapping[str, Path] = field(default_factory=dict)
    greets: bool = True  # otherwise a client that joins sees no state until the next tick, as with CARLA
    version: str | None = None  # what the server calls itself, if not by the protocol that it speaks
    parked_cars: tuple[Transform, ...] = ()  # in the town that it starts on
