"""The lights' colours, kept over the moments in which the camera cannot read one."""

from collections.abc import Mapping

from sensors.readings import SeenColour

TRUSTED_FOR = 1.0  # s; well under an amber phase, so a remembered green is never a red


class LightMemory:
    def __init__(self) -> None:
        self._seen: dict[str, tuple[SeenColour, float]] = {}
        self._t = 0.0

    def update(self, t: float, lights: Mapping[str, SeenColour]) -> None:
        self._t = t
        for light, colour in lights.items():
            if colour != "unknown":
                self._seen[light] = colour, t

    def colour(self, light: str) -> SeenColour:
        """`unknown` also for one that is out of view."""
        colour, t = self._seen.get(light, ("unknown", self._t))
        return colour if self._t - t <= TRUSTED_FOR else "unknown"
