"""The hazard lights and the indicator."""

from controllers.vehicle import Indicator
from routes.geometry import LEFT

ORDINARY_NOTICE = 1.0  # s


class Lamps:
    def __init__(self) -> None:
        self.hazard = False
        self.notice = ORDINARY_NOTICE  # how long the indicator must be on before a move sideways
        self._side = 0
        self._since = 0.0
        self._asked = 0

    def ask(self, side: int) -> None:
        """Asks for the indicator in this step. The first to ask gets it."""
        self._asked = self._asked or side

    def switch(self, t: float) -> Indicator:
        if self._asked != self._side:
            self._side, self._since = self._asked, t
        self._asked = 0
        return "" if not self._side else "left" if self._side == LEFT else "right"

    def gave_notice(self, side: int, t: float, at_least: float = 0.0) -> bool:
        return self._side == side and t - self._since >= max(self.notice, at_least)
