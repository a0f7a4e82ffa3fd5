"""Where each transition's arrow and caption go: as Qt Creator saved them, or else round what is in the way."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPolygonF

from app.gui.chart.captions import NOTE_PIXELS, arrow_caption, is_internal, metrics_of
from app.gui.chart.editor_info import EDITOR_INFO, saved_points
from app.gui.chart.layout import TITLE_HEIGHT
from statecharts.tree import Chart, State, Transition

INSET = 5.0  # a state is drawn this far inside its box
CAPTION_OFFSET, CAPTION_SHIFT = 14.0, QPointF(-8, -9)  # Qt Creator's: to the left of the line, and on the page
SIDESTEPS = (0.0, 12.0, -12.0)
BENDS = (45.0, -45.0, 80.0, -80.0, 130.0, -130.0)
MAX_TIDIED = 300  # arrows; beyond this they are drawn straight, since tidying compares each with all the others


class Arrow(NamedTuple):
    transition: Transition
    points: list[QPointF]
    caption: QRectF


def drawn(box: QRectF) -> QRectF:
    return box.adjusted(INSET, INSET, -INSET, -INSET)


def route_arrows(chart: Chart, boxes: dict[State, QRectF]) -> list[Arrow]:
    wanted = [
        (transition, chart.states[name])
        for transition in chart.transitions
        for name in transition.targets
        if name in chart.states and not is_internal(transition)
    ]
    arrows = [_saved(*pair, boxes) for pair in wanted if pair[0].element.find(EDITOR_INFO) is not None]
    # Only the name of a state with others in it is in the way.
    solid = {
        state: QRectF(box.topLeft(), QSizeF(box.width(), TITLE_HEIGHT)) if state.children else box
        for state, box in boxes.items()
        if state.parent
    }
    for transition, target in wanted:
        if transition.element.find(EDITOR_INFO) is None:
            ways = _ways(boxes[transition.source], boxes[target])
            if len(wanted) > MAX_TIDIED:
                points = next(ways)
                arrows.append(Arrow(transition, points, next(_caption_places(transition, points))))
            else:
                arrows.append(_tidiest(transition, target, ways, solid, arrows))
    return arrows


def _saved(transition: Transition, target: State, boxes: dict[State, QRectF]) -> Arrow:
    def anchor(box: QRectF, attribute: str) -> QPointF:
        percent = [*saved_points(transition.element, attribute), QPointF(50, 50)][0]
        return box.topLeft() + QPointF(percent.x() * box.width(), percent.y() * box.height()) / 100

    source_box, target_box = boxes[transition.source], boxes[target]
    start = anchor(source_box, "startTargetFactors")
    corners = [start + point for point in saved_points(transition.element, "localGeometry")]
    points = _clip([start, *corners, anchor(target_box, "endTargetFactors")], source_box, target_box)
    middle = QLineF(*points[len(points) // 2 - 1 : len(points) // 2 + 1])
    moved = [*saved_points(transition.element, "movePoint"), QPointF()][0] + CAPTION_SHIFT
    return Arrow(transition, points, _caption_at(transition, middle.center() + _left(middle) * CAPTION_OFFSET + moved))


def _ways(source: QRectF, target: QRectF) -> Iterator[list[QPointF]]:
    if source.contains(target) or target.contains(source):  # from or to the nearest side of the outer one
        outer, inner = (source, target) if source.contains(target) else (target, source)
        x, y = inner.center().x(), inner.center().y()
        edge = drawn(outer)
        sides = [QPointF(edge.left(), y), QPointF(edge.right(), y), QPointF(x, edge.bottom()), QPointF(x, edge.top())]
        for side in sorted(sides, key=lambda point: (point - inner.center()).manhattanLength()):
            inwards = [side, _crossing(inner, inner.center(), side)]
            yield inwards if outer is source else inwards[::-1]
        return
    line = QLineF(source.center(), target.center())
    for step in SIDESTEPS:
        yield _clip([line.p1() + _left(line) * step, line.p2() + _left(line) * step], source, target)
    for bend in BENDS:
        corners = [line.pointAt(share) + _left(line) * bend for share in (0.2, 0.8)]
        if not any(box.contains(corner) for box in (source, target) for corner in corners):
            yield _clip([line.p1(), *corners, line.p2()], source, target)


def _tidiest(
    transition: Transition, target: State, ways: Iterator[list[QPointF]], solid: dict[State, QRectF], done: list[Arrow]
) -> Arrow:
    others = [box for state, box in solid.items() if not state.children and state not in (transition.source, target)]
    middles = [QPolygonF(arrow.points).boundingRect().center() for arrow in done]

    def trouble(points: list[QPointF]) -> int:
        extent = QPolygonF(points).boundingRect().adjusted(-1, -1, 1, 1)
        near = [box for box in others if box.intersects(extent)]
        crossed = sum(_meeting(box, QLineF(*ends)) is not None for box in near for ends in pairwise(points))
        return crossed + sum((middle - extent.center()).manhattanLength() < INSET for middle in middles)

    points = min(ways, key=trouble)
    taken = [*solid.values(), *(arrow.caption for arrow in done)]
    caption = min(_caption_places(transition, points), key=lambda place: sum(place.intersects(box) for box in taken))
    return Arrow(transition, points, caption)


def _caption_places(transition: Transition, points: list[QPointF]) -> Iterator[QRectF]:
    line = QLineF(*points[len(points) // 2 - 1 : len(points) // 2 + 1])
    size, left = _caption_at(transition, QPointF()).size(), _left(line)
    clear = (abs(left.x()) * size.width() + abs(left.y()) * size.height()) / 2 + 2
    for offset in (clear, -clear, 0.0):
        for share in (0.5, 0.3, 0.7, 0.15, 0.85):
            yield _caption_at(transition, line.pointAt(share) + left * offset)


def _caption_at(transition: Transition, centre: QPointF) -> QRectF:
    metrics = metrics_of(NOTE_PIXELS)
    box = QRectF(0, 0, metrics.horizontalAdvance(arrow_caption(transition)), metrics.height())
    box.moveCenter(centre)
    return box


def _left(line: QLineF) -> QPointF:
    return QPointF(line.dy(), -line.dx()) / max(line.length(), 1e-9)


def _clip(points: list[QPointF], source: QRectF, target: QRectF) -> list[QPointF]:
    start = _crossing(source, points[0], points[1])
    return [start, *points[1:-1], _crossing(target, points[-1], points[-2] if len(points) > 2 else start)]


def _crossing(box: QRectF, anchor: QPointF, towards: QPointF) -> QPointF:
    meeting = _meeting(drawn(box), QLineF(anchor, towards))
    return anchor if meeting is None else meeting


def _meeting(box: QRectF, line: QLineF) -> QPointF | None:
    for ends in pairwise([box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft(), box.topLeft()]):
        kind, point = QLineF(*ends).intersects(line)
        if kind == QLineF.IntersectionType.BoundedIntersection:
            return point
    return None
