import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of public maps, routes, traces and pictures."""
    folder = os.environ.get("LAYBY_TEST_DATA")
    if not folder:
        pytest.skip("LAYBY_TEST_DATA does not name a folder of public test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cases(test_data):
    """The reference scenarios and camera files, which lie beside the public data."""
    return test_data.parent / "cases"


@pytest.fixture(scope="session", autouse=True)
def private_user_folders(tmp_path_factory):
    """Keeps the tests out of the user's settings, documents and cache."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_DOCUMENTS_DIR", "LAYBY_CACHE"):
            patch.setenv(name, str(tmp_path_factory.mktemp("user")))
        yield


@pytest.fixture(scope="session", autouse=True)
def one_qt_application(qapp):
    """Made before any chart runs: the plain application that a chart would make cannot show widgets."""
