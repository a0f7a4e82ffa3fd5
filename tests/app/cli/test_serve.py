import signal

import pytest


@pytest.mark.parametrize(
    ("option", "value", "complaint"),
    [
        ("--parked-car", "12", "Write X,Y"),
        ("--parked-car", "1,nan", "Write X,Y"),
        ("--parked-car", "by the kerb", "Write X,Y"),
        ("--parked-car", "9000,9000", "near no lane"),
        ("--server-version", "", "such as 0.9.15"),
    ],
)
def test_a_bad_option_is_refused_before_it_listens(layby, monkeypatch, option, value, complaint):
    monkeypatch.setattr(signal, "signal", lambda *_: None)  # the command would take over this process's Ctrl-C
    finished = layby("serve", "lane", "--port", 0, option, value)
    assert (finished.code, finished.out) == (2, "")
    assert complaint in finished.err
