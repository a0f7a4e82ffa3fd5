"""msgpack-rpc as CARLA's client speaks it."""

from typing import Any, NamedTuple

import msgpack

MAX_MESSAGE_BYTES = 64_000_000  # a whole map travels as one string
MAX_LIST_LENGTH = 20_000
MAX_VALUES = 1_000_000  # in one message; a value takes far more room in memory than on the wire

_REPLY = 1


class ProtocolError(Exception):
    """The bytes are no request. The connection that sent them is closed."""


class Refusal(Exception):
    """A request that cannot be met. The client raises a RuntimeError with this text."""


class Request(NamedTuple):
    id: int
    name: str
    nowait: bool  # the client does not look at the reply
    arguments: list[Any]


class RequestReader:
    """Cuts the bytes of one connection into requests."""

    def __init__(self) -> None:
        self._fed = self._message_start = self._values = 0
        self._unpacker = msgpack.Unpacker(
            max_buffer_size=MAX_MESSAGE_BYTES,
            max_array_len=MAX_LIST_LENGTH,
            max_map_len=0,
            max_ext_len=0,
            unicode_errors="replace",
            list_hook=self._count,
            object_hook=self._count,
            read_size=1 << 16,
        )

    def feed(self, data: bytes) -> None:
        self._fed += len(data)
        if self._fed - self._message_start > MAX_MESSAGE_BYTES:
            raise ProtocolError(f"a message is over the limit of {MAX_MESSAGE_BYTES // 1_000_000} MB")
        self._unpacker.feed(data)

    def next(self) -> Request | None:
        """None until the next request has arrived whole."""
        try:
            message = self._unpacker.unpack()
        except msgpack.OutOfData:
            return None
        except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
            raise ProtocolError("a message is not msgpack, or has a part that is too large") from None
        self._message_start, self._values = self._unpacker.tell(), 0
        match message:
            case [0, int(id), str(name), [[bool(nowait)], *arguments]]:
                return Request(id, name, nowait, arguments)
        raise ProtocolError("a message is not a CARLA request")

    def _count(self, values: Any) -> Any:
        self._values += len(values) + 1
        if self._values > MAX_VALUES:
            raise ProtocolError(f"a message holds over {MAX_VALUES:,} values")
        return values


def success(value: Any) -> list[Any]:
    return [[False]] if value is None else [[1, value]]


def failure(text: str) -> list[Any]:
    return [[0, [text]]]


def reply(request: Request, result: Any) -> bytes:
    return msgpack.packb([_REPLY, request.id, None, result])
