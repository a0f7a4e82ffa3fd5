"""The run in numbers, up to the moment that is shown."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from app.gui.frames import Column
from app.gui.history import History
from app.gui.widgets import plain_label, scaled_font
from routes.geometry import KMH

NO_VALUE = "–"
MIN_DISTANCE_FOR_RANGE = 20.0  # m; before that, the energy per metre is mostly that of setting off


def statistics(history: History, t: float, route_length: float | None) -> dict[str, str]:
    """`route_length` is from the start to the goal, if there is one."""
    steps = history.steps_until(t)
    series = history[Column.T], history[Column.ENERGY_WH], history[Column.POWER]
    elapsed, energy, power, distance, used = (
        float(values[steps - 1]) if steps else math.nan
        for values in (*series, history.distance, history.energy_used_wh)
    )
    mean_speed = distance / elapsed if elapsed > 0 else math.nan
    to_goal = None if route_length is None else max(route_length - distance, 0.0)
    has_range = distance >= MIN_DISTANCE_FOR_RANGE and used > 0
    return {
        "Mean speed": _figure(mean_speed / KMH, "km/h"),
        "Distance": _figure(distance, "m", 0),
        "Time to the goal": _time_to_goal(history, t, to_goal, mean_speed),
        "Power": _figure(power / 1000, "kW"),
        "Energy used": _figure(used, "Wh"),
        "Energy left": "no limit" if energy == math.inf else _figure(energy, "Wh"),
        "Range": _figure(energy / used * distance / 1000, "km") if has_range else NO_VALUE,
        "Collisions": str(len(history.marks_until(t, "collision"))),
        "Radar tickets": str(len(history.marks_until(t, "ticket"))),
    }


def _time_to_goal(history: History, t: float, to_goal: float | None, mean_speed: float) -> str:
    if arrivals := history.marks_until(t, "arrival"):
        return f"reached in {arrivals[0].t:.1f} s"
    if to_goal is None:
        return "no goal"
    if history.marks_until(t, "detection"):
        return "given up"
    return f"about {to_goal / mean_speed:.0f} s more" if mean_speed > 1 else NO_VALUE


def _figure(value: float, unit: str, decimals: int = 1) -> str:
    return f"{value:z,.{decimals}f} {unit}" if math.isfinite(value) else NO_VALUE


class StatisticsPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures = {name: plain_label(text) for name, text in statistics(History(), 0.0, None).items()}
        form = QFormLayout(self)
        form.setContentsMargins(14, 12, 14, 12)
        form.setVerticalSpacing(9)
        for name, label in self.figures.items():
            label.setFont(scaled_font(self.font(), 1.0, bold=True))
            label.setAlignment(Qt.AlignmentFlag.AlignRight)
            form.addRow(plain_label(name, "muted"), label)

    def refresh(self, history: History, t: float, route_length: float | None) -> None:
        for name, text in statistics(history, t, route_length).items():
            self.figures[name].setText(text)
