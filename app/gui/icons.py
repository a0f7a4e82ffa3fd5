"""Line icons on a grid of 24, in the theme's colours."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from app.gui.theme import current_theme

_PIXELS = 96  # enough for a 4K screen
_OUTLINES = {
    "start": "M7 4.5L19 12L7 19.5Z",
    "pause": "M7 5h2.5v14H7ZM14.5 5H17v14h-2.5Z",
    "step": "M5 5.5L15 12L5 18.5ZM19 5v14",
    "reset": "M5 12a7.5 7.5 0 1 0 2.5-5.6L4.5 9M4.5 4v5h5",
    "edit": "M4 20l1-4.5L16 4.5L19.5 8L8.5 19ZM13.5 7L17 10.5",
    "mission": "M12 21L6.8 13a6.2 6.2 0 1 1 10.4 0ZM12 8a1.6 1.6 0 1 0 .01 0",
    "connect": "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0ZM12 17v4",
    "failure": "M13.5 3L5.5 13.5H11L10 21l8.5-11H13Z",
    "open": "M3 19V5h6l2 2.5h8V11M3 19l3-8h16l-3 8Z",
    "save": "M4 4h13l3 3v13H4ZM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M9 4L4 9l5 5M4 9h10a5.5 5.5 0 0 1 0 11h-3",
    "redo": "M15 4l5 5l-5 5M20 9H10a5.5 5.5 0 0 0 0 11h3",
    "delete": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
    "follow": "M12 6a6 6 0 1 0 .01 0M12 2v6M12 16v6M2 12h6M16 12h6",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "zoom_in": "M12 5v14M5 12h14",
    "zoom_out": "M5 12h14",
    "close": "M6 6l12 12M18 6L6 18",
    "float": "M4 9h11v11H4ZM9 9V4h11v11h-5",
    "layby": "M5 2v20M12 2v4l7 3v6l-7 3v4M14 10v4",
}


def icon(name: str, colour: str | None = None) -> QIcon:
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_OUTLINES[name]}" fill="none" '
        f'stroke="{colour or current_theme().text}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/>'
        "</svg>"
    )
    pixmap = QPixmap(_PIXELS, _PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(svg.encode()).render(painter)
    return QIcon(pixmap)
