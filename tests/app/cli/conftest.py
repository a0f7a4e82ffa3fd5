from typing import NamedTuple

import pytest

from app.cli.main import main


class Finished(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def layby(capsys, tmp_path, monkeypatch):
    """Runs the program in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def layby(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Finished(ended.value.code, *capsys.readouterr())

    return layby
