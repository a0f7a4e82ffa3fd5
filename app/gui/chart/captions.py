"""The words in the diagram, and the room that they take."""

from functools import cache

from PySide6.QtGui import QFont, QFontMetricsF

from statecharts.tree import State, Transition, children_of, tag_of, walk

TITLE_PIXELS = 17
NOTE_PIXELS = 13
MAX_CAPTION = 40  # characters; the tool tip has the rest
MAX_NOTES = 12


def font_of(pixels: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that widths hold at any zoom
    return font


@cache
def metrics_of(pixels: int, bold: bool = False) -> QFontMetricsF:
    return QFontMetricsF(font_of(pixels, bold))


def shorten(text: str) -> str:
    return text if len(text) <= MAX_CAPTION else text[: MAX_CAPTION - 1] + "…"


def is_internal(transition: Transition) -> bool:
    """Written inside its state and not drawn as an arrow, as in Qt Creator."""
    return transition.targets in ((), (transition.source.id,))


def arrow_caption(transition: Transition) -> str:
    """The events, as in Qt Creator. A guard is only hinted at, unless there is nothing else to show."""
    if transition.events:
        return shorten(" ".join(transition.events)) + (" […]" if transition.cond else "")
    return shorten(transition.label)


def notes_of(state: State) -> list[str]:
    """The lines under a state's name: what it sends on entry, what it invokes, and what it handles in place."""
    entry = [part for block in children_of(state.element, "onentry") for part in walk(block)]
    notes = [
        f"▸ {send.get('event', '…')}" + (", later" if "delay" in send.attrib or "delayexpr" in send.attrib else "")
        for send in entry
        if tag_of(send) in ("send", "raise")
    ]
    notes += [f"invokes {invoke.chart.root.id or invoke.chart.path.name}" for invoke in state.invokes]
    notes += [f"↻ {arrow_caption(arrow)}" for arrow in state.transitions if is_internal(arrow)]
    notes = [shorten(note) for note in dict.fromkeys(notes)]
    return notes if len(notes) <= MAX_NOTES else [*notes[: MAX_NOTES - 1], "…"]
