"""One running state machine: the top chart, or one that it invoked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import shiboken6
from PySide6.QtCore import SLOT, QMetaObject, QObject, Qt, Slot
from PySide6.QtQml import QJSEngine, QJSValue
from PySide6.QtScxml import QScxmlEvent

from statecharts.probes import Value
from statecharts.qt_machine import compile_machine
from statecharts.rewrite import FINALIZE_EVENT, PROBE_EVENT, Rewritten
from statecharts.tree import ChartError, Invoke, State, children_of, matches

Params = dict[str, Any]


class Message(NamedTuple):
    """An event on its way from a chart."""

    sender: Session
    event: str
    data: object = None
    target: str = ""
    id: str = ""
    held_in: dict[str, Params] | None = None
    line: int = 0  # of its <send>


def plain(value: object) -> Any:
    """Built-in types only: Qt passes a numpy scalar on as -1, with no error."""
    if value is None or type(value) in (float, int, bool, str):
        return value
    if isinstance(value, QJSValue):
        return plain(value.toVariant())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return next((kind(value) for kind in (float, int) if isinstance(value, kind)), str(value))


class _Receiver(QObject):
    """Qt connects a chart's events only to the slots of a QObject."""

    on_probe: Callable[[str], None]

    @Slot(QScxmlEvent)
    def receive(self, event: QScxmlEvent) -> None:
        self.on_probe(event.name())


class Session:
    def __init__(self, program: Rewritten, values: Params, parent: Session | None, invoke: Invoke | None) -> None:
        self.program, self.chart, self.parent, self.invoke = program, program.chart, parent, invoke
        self.children: dict[str, Session] = {}
        self.sent_on_entry: dict[str, dict[str, Params]] = {}
        self.done_data: Params | None = None
        self.finished = self.stopped = False
        self.machine, problems = compile_machine(self.chart, program.root)
        if problems:
            raise ChartError(str(problems[0]))
        self.machine.setInitialValues(plain(values))
        self._data = self.machine.dataModel()
        self._data.setup({})  # makes the script engine now, so that even the first script can be interrupted
        self.engine: Any = self.machine.findChild(QJSEngine)
        self._descriptors = {event for transition in self.chart.transitions for event in transition.events}
        self._receiver = _Receiver()
        self._wanted: dict[str, bool] = {}

    def start(self, on_probe: Callable[[str], None]) -> None:
        self._receiver.on_probe = on_probe
        method: Any = SLOT("receive(QScxmlEvent)")
        self.machine.connectToEvent(PROBE_EVENT + "*", self._receiver, method)
        # From the event loop, where Python's lock is free for the watchdog.
        QMetaObject.invokeMethod(self.machine, "start", Qt.ConnectionType.QueuedConnection)

    def post(self, event: str, data: object, send_id: str = "", origin: str = "", invoke_id: str = "") -> None:
        """Queues an event for this machine alone, unless no transition anywhere in it could take the event."""
        wanted = self._wanted.get(event)
        if wanted is None:
            wanted = self._wanted[event] = matches(self._descriptors, event) or event.startswith(FINALIZE_EVENT)
        if not wanted or self.stopped:
            return
        if send_id or origin or invoke_id:
            message = QScxmlEvent()
            message.setName(event)
            message.setData(data)
            message.setSendId(send_id)
            message.setInvokeId(invoke_id)
            if origin == "#_internal":
                message.setEventType(QScxmlEvent.EventType.InternalEvent)
            self.machine.submitEvent(message)
        elif data is None:
            self.machine.submitEvent(event)
        else:
            self.machine.submitEvent(event, data)

    def receive(self, event: str, data: object, send_id: str = "", child: Invoke | None = None) -> None:
        """Queues an event here, and in the invoked charts that have `autoforward`."""
        if child and children_of(child.element, "finalize"):
            self.post(FINALIZE_EVENT + child.id, data)
        if self._wanted.get(event, True):
            self.post(event, data, send_id, invoke_id=child.id if child else "")
        for session in self.children.values():
            if session.invoke and session.invoke.autoforward:
                session.receive(event, data, send_id)

    @property
    def hears_host(self) -> bool:
        return self.parent is None or bool(self.invoke and self.invoke.autoforward and self.parent.hears_host)

    def read(self, value: Value) -> Any:
        return plain(self._data.scxmlProperty(value.variable)) if value.variable else value.constant

    def read_params(self, params: tuple[tuple[str, Value], ...]) -> Params:
        return {name: self.read(value) for name, value in params}

    def active_states(self) -> list[State]:
        names = set(self.machine.activeStateNames(False))
        return [state for name, state in self.chart.states.items() if name in names]

    def family(self) -> Iterator[Session]:
        yield self
        for child in list(self.children.values()):
            yield from child.family()

    def stop(self) -> None:
        self.stopped = True
        self.machine.stop()

    def dispose(self) -> None:
        """Not to be called from a probe, which runs inside the machine."""
        if shiboken6.isValid(self.machine):
            shiboken6.delete(self.machine)
