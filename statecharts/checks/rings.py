"""Transitions without events that lead back to one another, so that a step never ends."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from statecharts.checks.reach import entered_by
from statecharts.tree import Chart, Finding, State, Transition, children_of, tag_of, walk


def eventless_rings(chart: Chart) -> Iterator[Finding]:
    """Rings with no guard, and rings with one guard that nothing on the ring can change."""
    eventless = [arrow for arrow in chart.transitions if not arrow.events and arrow.source.kind != "history"]
    reported: set[Transition] = set()
    for guard in dict.fromkeys(["", *(arrow.cond for arrow in eventless if "In(" not in arrow.cond)]):
        enabled = {arrow for arrow in eventless if arrow.cond in ("", "true", guard)}
        following = {arrow: _following(chart, arrow, enabled) for arrow in eventless if arrow in enabled}
        while ring := _find_cycle(following):
            for arrow in ring:
                del following[arrow]
            if reported.isdisjoint(ring) and not _can_end(ring):
                reported.update(ring)
                yield _describe(chart, ring)


def _following(chart: Chart, taken: Transition, enabled: set[Transition]) -> list[Transition]:
    if not taken.targets:
        return [taken]
    leaves = [state for state in entered_by(chart, taken.targets, taken.source) if not state.substates]
    firsts = [
        next((arrow for state in leaf.lineage() for arrow in state.transitions if arrow in enabled), None)
        for leaf in sorted(leaves, key=lambda state: (state.line, state.id))
        if leaf.kind != "history"
    ]
    return [arrow for arrow in firsts if arrow]


def _find_cycle(following: dict[Transition, list[Transition]]) -> list[Transition]:
    try:
        TopologicalSorter(following).prepare()
    except CycleError as error:
        ring = error.args[1][:0:-1]  # the sorter took each list for predecessors
        first = ring.index(min(ring, key=lambda arrow: arrow.line))
        return ring[first:] + ring[:first]
    return []


def _can_end(ring: list[Transition]) -> bool:
    """A counting loop, say: it changes data, and a guard on it or beside it can then lead out."""
    states = {state for arrow in ring for state in arrow.source.lineage()}
    guarded = any(
        not arrow.events and arrow.cond not in ("", "true") for state in states for arrow in state.transitions
    )
    return guarded and any(_changes_data(arrow, arrow.source) for arrow in ring)


def _changes_data(arrow: Transition, state: State) -> bool:
    blocks = [arrow.element, *children_of(state.element, "onentry", "onexit")]
    return any(tag_of(element) in ("assign", "script") for block in blocks for element in walk(block))


def _describe(chart: Chart, ring: list[Transition]) -> Finding:
    way = " -> ".join(arrow.source.id for arrow in (*ring, ring[0]))
    when = next((f" once `{arrow.cond}` holds" for arrow in ring if arrow.cond), "")
    message = f"{way} is a ring of transitions without events, which never ends{when}. Give one of them an event."
    return Finding(chart.path, ring[0].line, "eventless-ring", message)
