import pytest

from routes.map_files import load_map
from scenarios.library import MAPS_FOLDER


@pytest.fixture(scope="session")
def town():
    return load_map(MAPS_FOLDER / "town.xodr")


@pytest.fixture(scope="session")
def motorway():
    return load_map(MAPS_FOLDER / "motorway.xodr")


@pytest.fixture(scope="session")
def public_map(test_data):
    return lambda name: load_map(test_data / "maps" / f"{name}.xodr")


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LAYBY_CACHE", str(tmp_path / "cache"))
