import json
import shutil
from pathlib import Path

import pytest

from app.api import InputError, RunResult, describe, open_run

EARLIER = Path(__file__).parents[1] / "earlier" / "run"
CONTACT = {"t": 3.0, "with": "a car", "speed_difference_kmh": 21.6, "reason": "It cut in too close."}


def result(verdict="pass", **values):
    stored = json.loads((EARLIER / "result.json").read_text())
    return RunResult.model_validate(stored | {"verdict": verdict, "passed": verdict == "pass", "judge": {}} | values)


def test_a_released_run_folder_opens_with_its_verdict_as_stored():
    run = open_run(EARLIER)
    assert (run.result.passed, run.result.verdict, run.result.judge.rules, run.result.margins) == (True, "pass", 1, {})
    assert describe(run.result)[0] == "Passed: the car drove until the time was up. Judged by the earlier rules."
    assert (run.road_map.name, len(run.trace["t"]), run.scenario.settings.faults[0].at) == ("lane", 11, 20)
    assert RunResult.model_validate_json(run.result.to_json()) == run.result


def test_a_result_that_contradicts_itself_is_damaged(tmp_path):
    path = shutil.copytree(EARLIER, tmp_path / "run") / "result.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"verdict": "inconclusive"}))
    with pytest.raises(InputError, match="is damaged"):
        open_run(path)


@pytest.mark.parametrize(
    ("verdict", "contact", "headline", "words"),
    [
        ("fail", {"avoidable": True}, "Failed: the car collided, avoidably.", "Avoidable"),
        ("fail", {"avoidable": False}, "Failed: the car collided, unavoidably.", "Unavoidable"),
        (
            "pass",
            {"avoidable": False, "excused": True},
            "Passed: the car collided, unavoidably.",
            "Unavoidable, and excused",
        ),
    ],
)
def test_a_contact_says_whether_it_was_avoidable(verdict, contact, headline, words):
    crashed = result(verdict, outcome="collision", collision=CONTACT | contact)
    lines = describe(crashed)
    assert lines[0] == headline
    assert f"Contact with a car at 3.00 s, at a speed difference of 22 km/h. {words}: It cut in too close." in lines
    assert json.loads(crashed.to_json())["collision"]["with"] == "a car"


def test_the_tightest_margins_are_those_nearest_their_limits_whatever_the_unit():
    given = {"a": (0.2, 0.3, "m"), "b": (2.0, 50.0, "km/h"), "c": (-0.001, 4.0, "m/s²"), "d": (1.0, 3.0, "s")}
    margins = {rule: {"margin": m, "limit": limit, "unit": unit, "t": 1} for rule, (m, limit, unit) in given.items()}
    lines = describe(result(margins=margins | {"e": None}, measures={"min_gap": 0.0, "min_ttc": None, "exposure": 0.0}))
    assert lines[1:3] == [
        "Tightest margins: c -0.001 m/s² at 1.00 s (limit 4); "
        "b 2 km/h at 1.00 s (limit 50); d 1 s at 1.00 s (limit 3).",
        "Measured: least gap 0 m.",
    ]
