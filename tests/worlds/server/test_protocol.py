"""Input that no CARLA client sends."""

import math
import selectors
import signal
import socket
import struct
import subprocess
from contextlib import closing, suppress

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routes.opendrive.reader import parse_opendrive
from tests.worlds.roads import CROSSING
from tests.worlds.serving import LAYBY, serving
from worlds.server import rpc
from worlds.server.connection import MAX_BACKLOG, Connection
from worlds.server.dispatch import Dispatcher
from worlds.server.offer import Offer
from worlds.server.simulator import Simulator
from worlds.server.streams import Stream

ROAD_MAP = parse_opendrive(CROSSING, "crossing")
CALLS = [*Dispatcher(Simulator(ROAD_MAP, Offer(), 0)).calls, "apply_batch", "unheard_of"]

numbers = st.integers(-1, 9) | st.floats() | st.sampled_from([1e7, -1e7, 1e-9, math.nan])
values = st.recursive(st.none() | st.booleans() | numbers | st.text(max_size=3), st.lists, max_leaves=8)
vectors = st.lists(numbers, min_size=3, max_size=3)
shapes = vectors | st.tuples(vectors, vectors) | st.lists(numbers, min_size=5, max_size=14) | values
arguments = st.tuples(st.integers(1, 8), shapes) | st.lists(shapes, max_size=3)


def request(name, *arguments):
    return msgpack.packb([0, 1, name, [[False], *arguments]])


def dial(port):
    return closing(socket.create_connection(("127.0.0.1", port), timeout=30))


def ask(connection, name, *arguments):
    connection.sendall(request(name, *arguments))
    replies = msgpack.Unpacker()
    while (reply := next(replies, None)) is None:
        replies.feed(connection.recv(1 << 16) or pytest.fail("The server hung up."))
    return reply[3][0][-1]


@given(st.lists(st.binary(max_size=40) | values.map(msgpack.packb) | st.just(request("version")), max_size=6))
@settings(max_examples=300)
def test_any_bytes_give_requests_or_a_protocol_error(chunks):
    reader = rpc.RequestReader()
    with suppress(rpc.ProtocolError):
        for chunk in chunks:
            reader.feed(chunk)
            while found := reader.next():
                assert isinstance(found.name, str)


@given(st.lists(st.text(), max_size=4), st.integers(1, 30))
def test_requests_are_found_however_the_bytes_are_cut(names, size):
    data, reader, found = b"".join(map(request, names)), rpc.RequestReader(), []
    for start in range(0, len(data), size):
        reader.feed(data[start : start + size])
        found += [each.name for each in iter(reader.next, None)]
    assert found == names


@given(st.lists(st.tuples(st.sampled_from(CALLS), arguments), max_size=12))
@settings(max_examples=150)
def test_any_calls_get_a_reply_and_leave_a_world_that_ticks(calls):
    simulator = Simulator(ROAD_MAP, Offer(), 0)
    dispatcher = Dispatcher(simulator)

    def answer(name, *arguments):
        asked = rpc.Request(1, name, False, list(arguments))
        return msgpack.unpackb(rpc.reply(asked, dispatcher.answer(asked)))[3]

    for name, x in (("vehicle.audi.tt", 20), ("walker.pedestrian.0001", 30)):
        [[_, [parent, *_]]] = answer("spawn_actor", [0, name, []], [[x, 1.75, 1], [0, 0, 0]])
    for name in ("sensor.other.imu", "sensor.lidar.ray_cast", "sensor.other.gnss"):
        [[_, [*_, token]]] = answer("spawn_actor_with_parent", [0, name, []], [[0, 0, 2], [0, 0, 0]], parent, 0, "")
        answer("get_sensor_token", struct.unpack_from("<I", token)[0])
    for name, given_arguments in calls:
        answer(name, *given_arguments)
        simulator.tick()
        assert all(math.isfinite(part) for actor in simulator.episode.actors.values() for part in actor.transform)


@pytest.mark.parametrize(
    "message",
    [
        b"GET / HTTP/1.1\r\n\r\n",
        b"\xc1",
        b"\x91" * 5000,
        b"\xdd\xff\xff\xff\xff",
        msgpack.packb([[[]] * 2000] * 2000),
        b"\xdb\xff\xff\xff\xff" + b"x" * rpc.MAX_MESSAGE_BYTES,
    ],
    ids=["http", "reserved byte", "deep", "long list", "many values", "long text"],
)
def test_a_bad_message_closes_that_connection_only(shared_server, message):
    with dial(shared_server.port) as good, dial(shared_server.port) as bad:
        with suppress(ConnectionError):
            bad.sendall(message)
            assert bad.recv(1) == b""
        assert ask(good, "version") == "0.9.16"


def test_a_client_that_reads_no_replies_holds_up_only_itself(shared_server):
    with dial(shared_server.port) as good, dial(shared_server.port) as deaf:
        deaf.sendall(request("get_actor_definitions") * 600)
        assert ask(good, "version") == "0.9.16"


def test_a_slow_listener_misses_whole_messages_and_then_catches_up():
    size, received = 1_000_000, bytearray()
    with (
        socket.create_server(("127.0.0.1", 0)) as door,
        dial(door.getsockname()[1]) as listener,
        selectors.DefaultSelector() as selector,
        closing(Connection(door.accept()[0], selector)) as connection,
    ):
        stream = Stream(1, 0)
        stream.add(connection)
        for number in range(200):
            stream.send(bytes([number]) * size)
        while not received.endswith(b"end"):
            for key, events in selector.select(0):
                key.data(events)
            if len(received) > MAX_BACKLOG / 2 and stream.is_wanted:
                stream.send(b"end")
                stream = Stream(2, 0)
            received += listener.recv(size)
    count = len(received) // size
    assert received == b"".join(bytes([number]) * size for number in range(count)) + b"end"
    assert count * size < 2 * MAX_BACKLOG


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_cleanly(crossing_file, ending):
    with serving(crossing_file) as served, dial(served.port) as connection:
        ask(connection, "version")
        served.process.send_signal(ending)
        assert served.process.wait(30) == 0


def test_a_port_in_use_is_one_message(shared_server, crossing_file):
    command = [*LAYBY, "serve", crossing_file, "--port", str(shared_server.port)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 2
    assert result.stderr.endswith("Address already in use. Choose another with --port.\n")
