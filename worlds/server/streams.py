"""The one-way streams that carry the world's state and each sensor's data."""

import struct
import time

from worlds.server.connection import MAX_BACKLOG, Connection
from worlds.server.wire import Transform

COLLISION, GNSS, IMU, LIDAR, RGB_CAMERA, WORLD_STATE = 0, 4, 5, 11, 13, 17
DIALLING_TIME = 1.0  # s for which data is kept for a client that has asked for a stream but not yet connected

_TOKEN = struct.Struct("<IHBB16x")
_TCP, _SAME_HOST = 1, 0
_HEADER = struct.Struct("<IQQd6f")
_LENGTH_SIZE = 4


class Stream:
    def __init__(self, id: int, port: int) -> None:
        self.id = id
        self.token = _TOKEN.pack(id, port, _TCP, _SAME_HOST)
        self._listeners: list[Connection] = []
        self._kept: list[bytes] = []
        self._keep_until = 0.0
        self._diallers: list[float] = []  # until when each is waited for
        self._missed: bytes | None = None  # the last message, if it went out while someone was dialling
        self.greeting: bytes | None = None  # sent to each new listener

    @property
    def is_wanted(self) -> bool:
        self._listeners = [listener for listener in self._listeners if listener.is_open]
        if self._keep_until and time.monotonic() > self._keep_until:
            self._kept, self._keep_until = [], 0.0
        return bool(self._listeners or self._keep_until)

    def expect_listener(self) -> None:
        """`listen()` returns before its connection is up, and this server is quick enough to tick in between."""
        self._keep_until = time.monotonic() + DIALLING_TIME

    def expect_joiner(self) -> None:
        """A new client may tick before its connection is up, and would wait for that frame in vain."""
        now = time.monotonic()
        self._diallers = [*(until for until in self._diallers if until > now), now + DIALLING_TIME]

    def add(self, listener: Connection) -> None:
        self._listeners.append(listener)
        latest = self.greeting or self._missed
        for message in self._kept or ([latest] if latest else []):
            listener.send(message)
        self._kept, self._keep_until = [], 0.0
        del self._diallers[:1]
        if not self._diallers:
            self._missed = None

    def forget(self) -> None:
        """What was sent so far is of no use to a new listener."""
        self.greeting = self._missed = None

    def send(self, message: bytes) -> None:
        """A listener that has fallen behind misses whole messages."""
        self._missed = message if self._diallers and time.monotonic() < self._diallers[-1] else None
        if not self.is_wanted:
            return
        if self._keep_until and len(self._kept) * len(message) < MAX_BACKLOG:
            self._kept.append(message)
        for listener in self._listeners:
            if not listener.is_congested:
                listener.send(message)


class Streams:
    def __init__(self, port: int) -> None:
        self._port, self._last_id = port, 0
        self.by_id: dict[int, Stream] = {}

    def open(self) -> Stream:
        self._last_id += 1
        self.by_id[self._last_id] = Stream(self._last_id, self._port)
        return self.by_id[self._last_id]

    def close(self, stream: Stream) -> None:
        """Its listeners are left to hang up, for a client redials a stream that is dropped."""
        del self.by_id[stream.id]


def message(kind: int, frame: int, elapsed: float, where: Transform, *payload: bytes | memoryview) -> bytes:
    length = _HEADER.size - _LENGTH_SIZE + sum(memoryview(part).nbytes for part in payload)
    return b"".join((_HEADER.pack(length, kind, frame, elapsed, *where), *payload))
