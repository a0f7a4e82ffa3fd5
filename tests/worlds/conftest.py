import time

import pytest

from tests.worlds.roads import CROSSING
from tests.worlds.serving import serving


@pytest.fixture(scope="session")
def crossing_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("maps") / "crossing.xodr"
    path.write_text(CROSSING)
    return path


@pytest.fixture(scope="session")
def shared_server(crossing_file):
    """Like CARLA, it tells a client that joins nothing until the next tick."""
    pytest.importorskip("carla")
    with serving(crossing_file, "--no-first-state") as served:
        yield served
        time.sleep(0.2)  # the client can abort if Python ends right after a sensor's callback


@pytest.fixture
def server(shared_server):
    """With a new world on the map `crossing`, which runs by itself."""
    shared_server.client().load_world("crossing")
    return shared_server
