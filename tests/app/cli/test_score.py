import json
from pathlib import Path

import pytest

from app.api import open_run
from statecharts.library import bundled_charts

# It comes down a side street of the bundled town to a stop sign, and turns right.
ROUTE = """<route id="{id}" town="{town}">
  <waypoint x="178.25" y="-50" z="0" yaw="90"/> <waypoint x="140" y="-1.75" z="0" yaw="180"/>
  <scenarios>{scenarios}</scenarios>
</route>"""


def write_routes(*routes):
    texts = [ROUTE.format(**{"id": i, "town": "town", "scenarios": "", **route}) for i, route in enumerate(routes)]
    Path("routes.xml").write_text(f"<routes>{''.join(texts)}</routes>")


def results():
    return json.loads(Path("out/results.json").read_text())


def test_a_clean_route_scores_100_and_leaves_a_run_folder(layby):
    write_routes({})
    code, out, _ = layby("score", "routes.xml", "--out", "out")
    checkpoint = results()["_checkpoint"]
    (record,) = checkpoint["records"]
    assert (code, record["status"], checkpoint["progress"]) == (0, "Perfect", [1, 1])
    assert record["scores"] == checkpoint["global_record"]["scores_mean"]
    assert record["scores"] == {"score_route": 100, "score_penalty": 1, "score_composed": 100}
    assert len(record["infractions"]) == 12 and 70 < record["meta"]["route_length"] < 90
    assert "100.0" in out and "Minimum speed is listed but left out" in out
    assert sorted(path.name for path in Path("out").iterdir()) == ["results.json", "route-0"]
    assert open_run("out/route-0").result.passed


@pytest.mark.parametrize("version", ["2.0", "2.1"])
def test_a_chart_that_ignores_stop_signs_loses_a_fifth(layby, version):
    write_routes({})
    chart = bundled_charts()["driver"].read_text(encoding="utf-8")
    Path("rash.scxml").write_text(chart.replace('event="stop_sign.ahead"', 'event="never"'), encoding="utf-8")
    code, out, _ = layby("score", "routes.xml", "--chart", "rash.scxml", "--rules", version, "--json", "--out", "out")
    (record,) = json.loads(out)["_checkpoint"]["records"]
    assert (code, record["scores"]["score_composed"], len(record["infractions"]["stop_infraction"])) == (1, 80, 1)


def test_a_missing_town_and_an_unknown_hazard_are_named(layby):
    write_routes({"town": "Town12"}, {"id": "../[bold]x", "scenarios": '<scenario type="ParkingCutIn"/>'})
    code, out, _ = layby("score", "routes.xml", "--out", "out")
    assert code == 1 and "Town12 is missing" in out and "ParkingCutIn" in out and "../[bold]x" in out
    assert results()["layby"]["skipped"][0]["town"] == "Town12"
    assert "ParkingCutIn" in results()["_checkpoint"]["records"][0]["layby"]["notes"][0]
    assert sorted(path.name for path in Path().iterdir()) == ["out", "routes.xml"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["routes.xml", "--route", "0"], "Town12 is missing"),
        (["routes.xml", "--route", "9"], "Its ids are 0, 1"),
        (["routes.xml", "--route", "1", "--set", "ego.sped_kmh=3"], "speed_kmh"),
        (["town-avenu"], "Did you mean 'town-avenue'"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(layby, arguments, words):
    write_routes({"town": "Town12"}, {})
    code, _, err = layby("score", *arguments)
    assert code == 2 and words in err
    assert [path.name for path in Path().iterdir()] == ["routes.xml"]


def test_results_of_another_program_are_not_overwritten(layby):
    write_routes({})
    Path("out").mkdir()
    Path("out/results.json").write_text('{"_checkpoint": {}}')
    assert layby("score", "routes.xml", "--out", "out").code == 2 and results() == {"_checkpoint": {}}
    assert layby("score", "routes.xml", "--out", "out", "--force").code == 0
    before = Path("out/results.json").read_bytes(), Path("out/route-0/result.json").read_bytes()
    code, _, err = layby("score", "routes.xml", "--out", "out")
    [scores], [run] = Path("out").glob("earlier-*.json"), Path("out").glob("route-0/earlier-*/result.json")
    assert (code, scores.read_bytes(), run.read_bytes()) == (0, *before)
    assert f"kept in {scores}" in err


def test_an_interruption_leaves_earlier_results_whole(layby, monkeypatch):
    write_routes({}, {})
    layby("score", "routes.xml", "--out", "out")
    before = results(), Path("out/route-1/trace.csv").read_bytes()

    def interrupt(_, run):
        if run.scenario.name == "route-1" and run.truth.t > 1:
            raise KeyboardInterrupt

    monkeypatch.setattr("app.cli.progress.Progress.update", interrupt)
    assert layby("score", "routes.xml", "--out", "out").code == 130
    assert (results(), Path("out/route-1/trace.csv").read_bytes()) == before
    assert json.loads(Path("out/results-partial.json").read_text())["_checkpoint"]["progress"] == [1, 2]
