"""Starts and stops the charts that states invoke."""

from collections.abc import Callable

from statecharts import probes
from statecharts.journal import Journal
from statecharts.rewrite import Rewritten
from statecharts.session import Message, Params, Session
from statecharts.timers import Timers
from statecharts.tree import Chart, Invoke


class Invocations:
    """A probe runs inside a machine, where none may be made or deleted. So that waits until `settle`."""

    def __init__(self, top: Chart, timers: Timers[Message], journal: Journal) -> None:
        self.programs = {member: Rewritten(member) for member in top.family()}
        self.retired: list[Session] = []  # stopped, and not yet disposed of
        self._timers, self._journal = timers, journal
        self._to_start: dict[Invoke, tuple[Session, Params]] = {}

    def start(self, parent: Session, probe: probes.StartChild) -> None:
        # As the standard has it, only a state that is still active when the chart comes to rest invokes anything.
        self._to_start[probe.invoke] = (parent, parent.read_params(probe.params))

    def stop(self, parent: Session, probe: probes.StopChild) -> bool:
        """Whether it was running."""
        self._to_start.pop(probe.invoke, None)
        if child := parent.children.pop(probe.invoke.id, None):
            self._retire(child)
        return child is not None

    def finish(self, session: Session) -> bool:
        """Whether a parent was waiting for it, and has now been told."""
        session.finished = True
        if not (session.parent and session.invoke and session.parent.children.pop(session.invoke.id, None)):
            return False
        self._retire(session)
        self._journal.event(f"done.invoke.{session.invoke.id}", "chart")
        session.parent.receive(f"done.invoke.{session.invoke.id}", session.done_data, child=session.invoke)
        return True

    def settle(self, launch: Callable[[Session], None]) -> None:
        while self.retired:
            self.retired.pop().dispose()
        starting, self._to_start = self._to_start, {}
        for invoke, (parent, values) in starting.items():
            if not parent.stopped:
                parent.children[invoke.id] = Session(self.programs[invoke.chart], values, parent, invoke)
                launch(parent.children[invoke.id])

    def _retire(self, child: Session) -> None:
        for session in child.family():
            session.stop()
            self.retired.append(session)
        self._timers.cancel(lambda message: message.sender.stopped)
