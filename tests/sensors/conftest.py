import pytest

from routes.map_files import load_map
from scenarios.library import MAPS_FOLDER
from tests.worlds.roads import map_of, road


@pytest.fixture(scope="session")
def town():
    return load_map(MAPS_FOLDER / "town.xodr")


@pytest.fixture(scope="session")
def straight():
    return map_of(road(x=-100.0, length=2000.0))


@pytest.fixture(scope="session")
def bend():
    return map_of(road(length=1500.0, curvature=1 / 500))
