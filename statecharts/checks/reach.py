"""Which states can be reached. Guards are taken to be satisfiable."""

from collections.abc import Callable, Iterable, Iterator

from statecharts.tree import Chart, Finding, State, Transition


def entered_by(chart: Chart, targets: Iterable[str], source: State | None = None) -> set[State]:
    """The states entered on the way to `targets`, with their defaults. A history state stands for its default."""
    entered: set[State] = set()
    staying = set(source.lineage()) if source else set()

    def descend(state: State) -> None:
        entered.add(state)
        if state.kind != "parallel":
            enter(state.initial)
        else:
            for region in state.substates:
                if region not in entered:
                    descend(region)

    def enter(names: Iterable[str]) -> None:
        goals = [chart.states[name] for name in names if name in chart.states and chart.states[name] not in entered]
        above = [state for goal in goals for state in list(goal.lineage())[1:] if state not in entered | staying]
        entered.update(above)
        for goal in goals:
            descend(goal)
        for state in above:
            if state.kind == "parallel":
                descend(state)

    enter(targets)
    return entered


def reachable(
    chart: Chart, start: Iterable[State] | None = None, allowed: Callable[[Transition], bool] = lambda _: True
) -> set[State]:
    found = entered_by(chart, chart.root.initial) if start is None else set(start)
    waiting = list(found)
    while waiting:
        state = waiting.pop()
        for transition in filter(allowed, state.transitions):
            new = entered_by(chart, transition.targets, state) - found
            found |= new
            waiting += new
    return found


def unreachable_states(chart: Chart) -> Iterator[Finding]:
    found = reachable(chart) | {chart.root}
    for state in chart.states.values():
        if state not in found and state.parent in found:
            inside = ", nor any state in it" if state.children else ""
            message = f"nothing leads to the state {state.id}{inside}. Add a transition to it, or delete it."
            yield Finding(chart.path, state.line, "unreachable", message)
