"""A state and a transition, as drawn. Their colours come from the palette at the time of painting."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from app.gui.chart.arrows import Arrow, drawn
from app.gui.chart.captions import NOTE_PIXELS, TITLE_PIXELS, arrow_caption, font_of, metrics_of, notes_of, shorten
from app.gui.chart.layout import NOTE_HEIGHT
from app.gui.theme import current_theme, translucent
from app.gui.widgets import plain_tip
from statecharts.tree import State

RADIUS = 9.0
TITLE_BAND = 26.0
HEAD_LENGTH = 11.0
SMALLEST_TEXT = 4.5  # pixels on the screen; smaller text is left out, and names grow into the room
LARGEST_TITLE = 34
CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


def _pen(colour: str | QColor, width: float) -> QPen:
    pen = QPen(QColor(colour), width)
    pen.setCosmetic(True)
    return pen


class StateItem(QGraphicsItem):
    def __init__(self, state: State, box: QRectF, title: str = "") -> None:
        super().__init__()
        self.state = state
        self.active = self.has_breakpoint = False
        self.glow = 0.0  # 1 when it has just taken a transition to itself, which has no arrow
        self._box, self._title, self._notes = box, shorten(title or state.id), notes_of(state)
        self._is_initial = bool(state.parent and state.parent.kind != "parallel" and state.id in state.parent.initial)
        self.setZValue(len(list(state.lineage())))
        hint = ["Click to pause on entering it."] if self.can_pause else []
        self.setToolTip(plain_tip("\n".join([f"{title or state.id}, line {state.line}", *self._notes, *hint])))

    @property
    def can_pause(self) -> bool:
        return self.state.kind not in ("history", "scxml")

    def boundingRect(self) -> QRectF:
        return self._box.adjusted(-4, -4, 4, 4)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        theme, state, box = current_theme(), self.state, drawn(self._box)
        is_lit = self.active and not state.children
        pen = _pen(
            theme.accent if self.active else theme.border if state.children else theme.muted, 1 + self.active / 2
        )
        if self.glow:
            pen = _pen(theme.warning, 2 + 3 * self.glow)
        if not state.parent or state.parent.kind == "parallel":
            pen.setStyle(Qt.PenStyle.DashLine)
        painter.setPen(pen)
        tint = translucent(theme.accent if self.active else theme.muted, 0.035)
        painter.setBrush(tint if state.children else QColor(theme.accent if is_lit else theme.button))
        painter.setFont(font_of(TITLE_PIXELS, True))
        if state.kind == "history":
            radius = min(box.width(), box.height()) / 2
            painter.drawEllipse(box.center(), radius, radius)
            painter.setPen(theme.text)
            painter.drawText(box, CENTRED, "H*" if state.element.get("type") == "deep" else "H")
            return
        painter.drawRoundedRect(box, RADIUS, RADIUS)
        if state.kind == "final":
            painter.setPen(_pen(theme.base if is_lit else theme.muted, 1))
            painter.drawRoundedRect(box.adjusted(3, 3, -3, -3), RADIUS - 2, RADIUS - 2)
        painter.setPen(theme.base if is_lit else theme.accent if self.active else theme.text)
        self._paint_words(painter, box, theme.base if is_lit else theme.muted)
        if self._is_initial:
            painter.setPen(_pen(theme.base, 1))
            painter.setBrush(QColor(theme.text))
            painter.drawEllipse(box.topLeft() + QPointF(2, 2), 5, 5)
        if self.has_breakpoint:
            painter.setPen(_pen(theme.base, 1))
            painter.setBrush(QColor(theme.bad))
            painter.drawEllipse(box.topRight() + QPointF(-3, 3), 9, 9)

    def _paint_words(self, painter: QPainter, box: QRectF, note_colour: str) -> None:
        is_leaf = not self.state.children
        notes = self._notes if painter.worldTransform().m11() * NOTE_PIXELS >= SMALLEST_TEXT else []
        band = QRectF(
            box.left() + 6, box.top(), box.width() - 12, box.height() if is_leaf and not notes else TITLE_BAND
        )
        fitting = TITLE_PIXELS * band.width() / max(metrics_of(TITLE_PIXELS, True).horizontalAdvance(self._title), 1)
        wanted = max(TITLE_PIXELS, 2 * SMALLEST_TEXT / painter.worldTransform().m11())
        painter.setFont(font_of(max(int(min(wanted, fitting, LARGEST_TITLE, 0.9 * band.height())), 1), True))
        left = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        painter.drawText(band if is_leaf else band.translated(6, 0), CENTRED if is_leaf else left, self._title)
        painter.setFont(font_of(NOTE_PIXELS))
        painter.setPen(note_colour)
        for row, note in enumerate(notes):
            line = QRectF(box.left() + 8, band.bottom() + row * NOTE_HEIGHT, box.width() - 12, NOTE_HEIGHT)
            if line.bottom() <= box.bottom():
                fitted = metrics_of(NOTE_PIXELS).elidedText(note, Qt.TextElideMode.ElideRight, line.width())
                painter.drawText(line, left, fitted)


class ArrowItem(QGraphicsItem):
    def __init__(self, arrow: Arrow) -> None:
        super().__init__()
        self.arrow = arrow
        self.glow = 0.0  # 1 when it has just been taken
        last = QLineF(arrow.points[-1], arrow.points[-2])
        barbs = [QLineF.fromPolar(HEAD_LENGTH, last.angle() + turn).p2() + last.p1() for turn in (-22, 22)]
        self._head, self._line = QPolygonF([last.p1(), *barbs]), QPolygonF(arrow.points)
        self.setZValue(1000)

    def boundingRect(self) -> QRectF:
        return (self._line.boundingRect() | self.arrow.caption).adjusted(-12, -12, 12, 12)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        theme = current_theme()
        colour = theme.warning if self.glow else theme.muted
        painter.setPen(_pen(colour, 1 + 3 * self.glow))
        painter.drawPolyline(self._line)
        painter.setBrush(QColor(colour))
        painter.drawPolygon(self._head)
        if painter.worldTransform().m11() * NOTE_PIXELS >= SMALLEST_TEXT:
            painter.setFont(font_of(NOTE_PIXELS))
            painter.setPen(theme.warning if self.glow else theme.text)
            painter.drawText(self.arrow.caption, CENTRED, arrow_caption(self.arrow.transition))
