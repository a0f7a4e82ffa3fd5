"""Where each state's box goes: where Qt Creator put it, or else in rows by distance from the initial state."""

import math

from PySide6.QtCore import QPointF, QRectF, QSizeF

from app.gui.chart.captions import NOTE_PIXELS, TITLE_PIXELS, arrow_caption, metrics_of, notes_of, shorten
from app.gui.chart.editor_info import saved_box
from statecharts.tree import Chart, State

TITLE_HEIGHT = 34.0
NOTE_HEIGHT = 17.0
PADDING = 26.0
MIN_WIDTH = 100.0
CIRCLE = 44.0  # history and final states
ROW_GAP = 70.0
REGION_GAP = 10.0
CHART_GAP = 90.0
ASPECT = 2.4  # of the room that a row may fill; rows seldom fill it


def lay_out(top: Chart) -> dict[State, QRectF]:
    """Every state's box in the scene. Invoked charts go below the one that invokes them, each in its root's box."""
    boxes: dict[State, QRectF] = {}
    y = 0.0
    for chart in top.family():
        local: dict[State, QRectF] = {}
        _arrange(chart.root, local)
        extent = bounds([local[child] for child in chart.root.children])
        shift = QPointF(0, y) - extent.topLeft()
        boxes[chart.root] = extent.translated(shift).adjusted(-PADDING, -TITLE_HEIGHT, PADDING, PADDING)
        for state in chart.states.values():
            corner = boxes[state.parent].topLeft() if state.parent and state.parent.parent else shift
            boxes[state] = local[state].translated(corner)
        y += extent.height() + CHART_GAP
    return boxes


def bounds(boxes: list[QRectF]) -> QRectF:
    whole = QRectF()
    for box in boxes:
        whole |= box
    return whole


def _arrange(state: State, local: dict[State, QRectF]) -> QSizeF:
    """Places the children relative to the state's corner, and returns the size that the state needs."""
    saved = {child: box for child in state.children if (box := saved_box(child))}
    sizes = {child: _arrange(child, local) for child in state.children}
    _make_room(saved, sizes)
    own_box = saved_box(state) if state.parent else None
    if not own_box:  # a parent that was put round saved states by hand
        shift = QPointF(PADDING, _own_size(state).height()) - bounds(list(saved.values())).topLeft()
        saved = {child: box.translated(shift) for child, box in saved.items()}
    local.update(saved)
    loose = [child for child in state.children if child not in saved]
    least = own_box.size() if own_box else _own_size(state)
    if loose:
        top = bounds(list(saved.values())).bottom() + ROW_GAP if saved else _own_size(state).height() + REGION_GAP
        local.update(_in_rows(state, {child: sizes[child] for child in loose}, top))
    if not state.children:
        return least
    inside = bounds([local[child] for child in state.children])
    padding = PADDING if loose or not own_box else 0.0
    return least.expandedTo(QSizeF(inside.right() + padding, inside.bottom() + padding))


def _make_room(saved: dict[State, QRectF], sizes: dict[State, QSizeF]) -> None:
    """A saved box grows around states that were added by hand, and pushes its neighbours along."""
    for state, box in saved.items():
        growth = sizes[state] - box.size()
        for other in saved.values() if growth.width() or growth.height() else ():
            if other.top() >= box.bottom() - REGION_GAP:
                other.translate(0, growth.height())
            elif other.left() >= box.right() - REGION_GAP:
                other.translate(growth.width(), 0)
        box.setSize(sizes[state])


def _own_size(state: State) -> QSizeF:
    if state.kind == "history":
        return QSizeF(CIRCLE, CIRCLE)
    notes = notes_of(state)
    widths = [metrics_of(NOTE_PIXELS).horizontalAdvance(note) for note in notes]
    widths.append(metrics_of(TITLE_PIXELS, True).horizontalAdvance(shorten(state.id)) + PADDING)
    return QSizeF(max(MIN_WIDTH, max(widths) + PADDING), TITLE_HEIGHT + NOTE_HEIGHT * len(notes) + REGION_GAP)


def _in_rows(parent: State, sizes: dict[State, QSizeF], top: float) -> dict[State, QRectF]:
    is_parallel = parent.kind == "parallel"
    captions = [arrow_caption(arrow) for state in sizes for arrow in state.transitions]
    widest = max((metrics_of(NOTE_PIXELS).horizontalAdvance(caption) for caption in captions), default=0.0)
    gap_x, gap_y = (REGION_GAP, REGION_GAP) if is_parallel else (widest + PADDING, ROW_GAP)
    area = sum((size.width() + gap_x) * (size.height() + gap_y) for size in sizes.values())
    limit = max(math.sqrt(area * ASPECT), *(size.width() for size in sizes.values()))
    rows: list[list[State]] = [[]]
    for state in sizes if is_parallel else _by_distance(parent, list(sizes)):
        if rows[-1] and sum(sizes[other].width() + gap_x for other in rows[-1]) + sizes[state].width() > limit:
            rows.append([])
        rows[-1].append(state)
    widths = [sum(sizes[state].width() + gap_x for state in row) - gap_x for row in rows]
    boxes = {}
    for number, (row, width) in enumerate(zip(rows, widths, strict=True)):
        height = max(sizes[state].height() for state in row)
        x = PADDING + (0.0 if is_parallel else (max(widths) - width) / 2)
        for state in row[::-1] if number % 2 and not is_parallel else row:  # a chain winds to and fro
            boxes[state] = QRectF(QPointF(x, top + (height - sizes[state].height()) / 2), sizes[state])
            if is_parallel and state.children:  # regions tile their parent
                boxes[state] = QRectF(x, top, sizes[state].width() + (max(widths) - width) / len(row), height)
            x += boxes[state].width() + gap_x
        top += height + gap_y
    return boxes


def _by_distance(parent: State, states: list[State]) -> list[State]:
    """Breadth first along the transitions, so that most arrows are short."""
    holder = {inner.id: state for state in states for inner in (state, *state.descendants())}
    order: dict[State, None] = {}
    for seed in [*(holder[name] for name in parent.initial if name in holder), *states]:
        queue = [seed]
        for state in queue:
            if state not in order:
                order[state] = None
                arrows = [arrow for inner in (state, *state.descendants()) for arrow in inner.transitions]
                queue += [holder[name] for arrow in arrows for name in arrow.targets if name in holder]
    return list(order)
