"""The editor's map: it shows a draft, and turns the mouse into clicks and drags on it."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from app.gui.editor.draft import Draft
from app.gui.editor.items import Item, Pin, items_of
from app.gui.editor.placing import Click
from app.gui.editor.toml_edits import Key
from app.gui.map import symbols
from app.gui.map.drawing import draw_map
from app.gui.map.map_view import MapView
from app.gui.map.pins import Marker, draw_pins
from app.gui.map.strokes import draw_line, pixel_pen
from app.gui.theme import Theme, translucent
from routes.geometry import Pose
from sensors.road_users import KINDS, SIZES

SURROUNDINGS = 15.0  # m
REACH = 7  # pixels by which a click may miss


class MissionMap(MapView):
    clicked = Signal(object)  # Click
    picked = Signal(object)  # the Key of an item
    dropped = Signal(object, object)  # the Key of a pin, and a Click

    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []
        self.selected: Key | None = None
        self.pending: list[Click] = []  # of a thing that takes two
        self.placing = False  # then pins cannot be picked, so that a thing can be placed right beside another
        self.tags: list[tuple[QRectF, Item, Pin]] = []  # as last drawn
        self._draft: Draft | None = None
        self._actor_poses: list[Pose] = []
        self._pressed_at: QPointF | None = None
        self._held: Pin | None = None
        self._shift: QPointF | None = None  # how far the mouse has been dragged, once that is more than a click

    def show_draft(self, draft: Draft | None) -> None:
        before, self._draft = self._draft, draft
        self.update()
        if draft is None:
            self.items = []
            self.set_drawing(None)
        if draft is None or draft is before:
            return
        self.items = items_of(draft)
        self._actor_poses = [_pose_of(draft, *draft.placer.point(actor.at)) for actor in draft.settings.actors]
        if before is None or _drawn_from(before) != _drawn_from(draft):
            self.set_drawing(draw_map(draft.placer.road_map))

    def show_mission(self) -> None:
        """Brings the route and all pins into view; without a route, the whole map."""
        route = self._draft.mission.route if self._draft and self._draft.mission else None
        if route is None:
            self.show_whole_map()
            return
        points = np.vstack([route.path.xy, *(pin[1:] for item in self.items for pin in item.pins)])
        self.viewport.fit(np.concatenate((points.min(axis=0) - SURROUNDINGS, points.max(axis=0) + SURROUNDINGS)))

    def paint_on_map(self, painter: QPainter, theme: Theme) -> None:
        draft, viewport = self._draft, self.viewport
        if draft is None or self.drawing is None:
            return
        for refuge in draft.refuges:
            symbols.draw_area(painter, refuge.outline, theme.good, 0.4 if refuge.declared else 0.15)
        if draft.mission and draft.mission.route:
            painter.setPen(pixel_pen(painter, translucent(theme.accent, 0.8), 3))
            draw_line(painter, viewport, draft.mission.route.path.xy)
            symbols.draw_direction(painter, viewport, draft.mission.route.path, theme.accent)
        symbols.draw_signals(painter, viewport, self.drawing, {}, theme)
        for actor, pose in zip(draft.settings.actors, self._actor_poses, strict=True):
            symbols.draw_vehicle(painter, viewport.scale, pose, *SIZES[KINDS.index(actor.kind)][:2], theme.road_user)
        if draft.mission:
            car = draft.settings.vehicle
            symbols.draw_vehicle(painter, viewport.scale, draft.mission.start, car.length, car.width, theme.accent)

    def paint_on_screen(self, painter: QPainter, theme: Theme) -> None:
        pins = [(item, pin) for item in self.items for pin in item.pins]
        markers = [Marker(self._place_of(pin), item.title, getattr(theme, item.colour)) for item, pin in pins]
        markers += [Marker(self.viewport.to_screen(x, y), "Now the other end", theme.good) for x, y, _ in self.pending]
        tags = draw_pins(painter, markers, QRectF(self.rect()), theme)
        self.tags = [(tag, item, pin) for tag, (item, pin) in zip(tags, pins, strict=False)]
        painter.setPen(pixel_pen(painter, theme.text, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for tag, item, pin in self.tags:
            if item.key == self.selected:
                painter.drawEllipse(self._place_of(pin), REACH, REACH)
                if not tag.isEmpty():
                    painter.drawRoundedRect(tag.adjusted(-1, -1, 1, 1), 5, 5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at, self._shift, self._held = event.position(), None, None
        if event.button() == Qt.MouseButton.LeftButton and not self.placing and (hit := self._hit(event.position())):
            self._held = hit[1]
            self.picked.emit(hit[0].key)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            return
        shift = event.position() - self._pressed_at
        if self._shift is not None or shift.manhattanLength() >= QApplication.startDragDistance() / 2:
            self._shift = shift
            super().mouseMoveEvent(event)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        held, dragged, pressed = self._held, self._shift is not None, self._pressed_at is not None
        place = self._place_of(held) if held else event.position()
        self._pressed_at = self._shift = self._held = None
        click = Click(*self.viewport.to_map(place), REACH / self.viewport.scale)
        if held and dragged:
            self.dropped.emit(held.key, click)
        elif pressed and not (held or dragged) and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(click)
        self.update()

    def _place_of(self, pin: Pin) -> QPointF:
        place = self.viewport.to_screen(pin.x, pin.y)
        return place + self._shift if pin == self._held and self._shift is not None else place

    def _hit(self, point: QPointF) -> tuple[Item, Pin] | None:
        """The pin whose tag is under the point, else the nearest whose dot is."""

        def miss(each: tuple[Item, Pin]) -> float:
            return (self._place_of(each[1]) - point).manhattanLength()

        pins = [(item, pin) for item in reversed(self.items) for pin in item.pins]
        tagged = [(item, pin) for tag, item, pin in self.tags if tag.contains(point) and (item, pin) in pins]
        return min(tagged or [each for each in pins if miss(each) <= 1.5 * REACH], key=miss, default=None)


def _pose_of(draft: Draft, x: float, y: float, yaw: float | None) -> Pose:
    road_map = draft.placer.road_map
    if yaw is None and (at := road_map.locate(x, y, drivable_only=False)):
        yaw = road_map.lanes[at.lane].path.pose_at(at.station).yaw
    return Pose(x, y, yaw or 0.0)


def _drawn_from(draft: Draft) -> object:
    return draft.map_path, draft.settings.frame, draft.settings.events, draft.settings.buildings, draft.settings.picture
