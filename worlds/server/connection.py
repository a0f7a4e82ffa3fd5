"""A socket that never blocks the server."""

import selectors
import socket
from collections import deque
from collections.abc import Callable

MAX_BACKLOG = 16_000_000  # bytes that may wait for one client, give or take a message
_READ_SIZE = 1 << 16


class Connection:
    """Calls `on_ready` with what has arrived, and with no bytes when there is room to send again."""

    def __init__(self, peer: socket.socket, selector: selectors.BaseSelector) -> None:
        peer.setblocking(False)
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peer, self._selector = peer, selector
        self._unsent: deque[memoryview] = deque()
        self._backlog = 0
        self._events = selectors.EVENT_READ
        self.is_open = True
        self.on_ready: Callable[[bytes], None] = lambda data: None
        selector.register(peer, self._events, self._serve)

    @property
    def is_congested(self) -> bool:
        return self._backlog >= MAX_BACKLOG

    def send(self, data: bytes) -> None:
        self._unsent.append(memoryview(data))
        self._backlog += len(data)
        self._flush()

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            self._selector.unregister(self._peer)
            self._peer.close()
        self._unsent.clear()

    def _serve(self, events: int) -> None:
        data = b""
        if self.is_open and events & selectors.EVENT_READ:
            try:
                data = self._peer.recv(_READ_SIZE)
            except BlockingIOError:
                return
            except OSError:
                data = b""
            if not data:
                self.close()
        if events & selectors.EVENT_WRITE:
            self._flush()
        if self.is_open:
            self.on_ready(data)

    def _flush(self) -> None:
        try:
            while self._unsent:
                sent = self._peer.send(self._unsent[0])
                self._backlog -= sent
                if sent < len(self._unsent[0]):
                    self._unsent[0] = self._unsent[0][sent:]
                    break
                self._unsent.popleft()
        except BlockingIOError:
            pass
        except OSError:
            self.close()
        # A client that does not read its replies is not read from either, so neither buffer can grow.
        events = (0 if self.is_congested else selectors.EVENT_READ) | (selectors.EVENT_WRITE if self._unsent else 0)
        if self.is_open and events != self._events:
            self._events = events
            self._selector.modify(self._peer, events, self._serve)
