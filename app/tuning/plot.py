"""The relay tests and the responses before and after tuning, as one SVG picture."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from app.tuning.tuner import Tuning
from routes.geometry import Floats

PANEL_WIDTH, PANEL_HEIGHT = 440, 230
LEFT, TOP, BOTTOM = 52, 44, 42  # margins of a panel
HEADING_HEIGHT = 30
INK, GRID, TARGET, BEFORE, AFTER = "#22272e", "#e3e6ea", "#8b949e", "#d9822b", "#1f6feb"


class Line(NamedTuple):
    label: str
    colour: str
    t: Floats
    values: Floats


def draw(tunings: Sequence[Tuning], title: str, step: float) -> str:
    parts = [_text(LEFT, 24, title, 'font-size="16" font-weight="bold"')]
    for row, tuning in enumerate(tunings):
        relay = tuning.oscillation
        t: Floats = np.arange(len(relay.errors), dtype=float) * step
        switch = np.sign(relay.outputs) * float(np.abs(relay.errors).max())
        panels = [(tuning.loop.relay_title, [Line("relay", TARGET, t, switch), Line("measured", INK, t, relay.errors)])]
        for before, after in zip(tuning.before.responses, tuning.after.responses, strict=True):
            lines = [("target", TARGET, after.t, after.target), ("before", BEFORE, before.t, before.value)]
            panels.append((after.title, [*map(Line._make, lines), Line("after", AFTER, after.t, after.value)]))
        for column, (heading, panel) in enumerate(panels):
            x, y = column * (LEFT + PANEL_WIDTH) + LEFT, HEADING_HEIGHT + row * (TOP + PANEL_HEIGHT + BOTTOM) + TOP
            parts += [f'<g transform="translate({x} {y})">', *_panel(heading, panel), "</g>"]
    columns = 1 + max(len(tuning.after.responses) for tuning in tunings)
    width, height = (
        columns * (LEFT + PANEL_WIDTH) + LEFT // 2,
        HEADING_HEIGHT + len(tunings) * (TOP + PANEL_HEIGHT + BOTTOM),
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="sans-serif" font-size="12" fill="{INK}">\n'
        f'<rect width="{width}" height="{height}" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _panel(title: str, lines: Sequence[Line]) -> Iterator[str]:
    end = max(line.t[-1] for line in lines)
    low, high = min(line.values.min() for line in lines), max(line.values.max() for line in lines)
    low, high = low - 0.05 * (high - low), high + 0.05 * (high - low)
    across, up = PANEL_WIDTH / end, PANEL_HEIGHT / (high - low)
    yield _text(0, -12, title, 'font-weight="bold"')
    for tick in _ticks(0.0, end):
        yield f'<path d="M{tick * across:.1f} 0v{PANEL_HEIGHT}" stroke="{GRID}"/>'
        yield _text(tick * across, PANEL_HEIGHT + 16, f"{tick:g} s", 'text-anchor="middle"')
    for tick in _ticks(low, high):
        yield f'<path d="M0 {(high - tick) * up:.1f}h{PANEL_WIDTH}" stroke="{GRID}"/>'
        yield _text(-6, (high - tick) * up + 4, f"{tick:g}", 'text-anchor="end"')
    for index, (label, colour, t, values) in enumerate(lines):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(t * across, (high - values) * up, strict=True))
        yield f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.6"/>'
        yield _text(PANEL_WIDTH - 66 * (len(lines) - 1 - index), -12, label, f'text-anchor="end" fill="{colour}"')


def _ticks(low: float, high: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10((high - low) / 7))
    spacing = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= 7)
    return [round(index * spacing, 9) for index in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)]


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>'
