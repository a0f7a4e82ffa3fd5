"""The reports of made-up records, among which is every way that a run can end."""

import csv
import json
import random
from collections import Counter
from typing import get_args

import lxml.html
import pytest
from lxml import etree

from app.campaigns.baseline import Baseline
from app.campaigns.folder import open_folder
from app.campaigns.inputs import Inputs
from app.campaigns.job import RunRecord, lost_run
from app.campaigns.plan import load_plan
from app.campaigns.report import write_reports
from app.campaigns.sentences import in_words, percent
from app.recording.result import MEASURES, VERDICTS, Collision, Fallback, InjectedFault, JudgeSetup, Margin, Violation
from scenarios.judge.moment import STOPS, Outcome

RUNS = 300
RELEASED_COLUMNS = (
    "run,scenario,seed,passed,outcome,violations,map,fault,magnitude,fault_at,detection_time,stopping_time,"
    "stopping_distance,refuges_skipped,random_start,error"
)


@pytest.fixture(scope="module")
def inputs(tmp_path_factory, write_campaign):
    return Inputs(load_plan(str(write_campaign(tmp_path_factory.mktemp("counts"), f"seeds = {RUNS}"))))


@pytest.fixture
def report(inputs, tmp_path):
    """Writes the reports of runs given as keywords of `record`, and returns their summary."""

    def write(runs, name="out", baseline=None):
        with open_folder(tmp_path / name, inputs, force=False) as folder:
            for number, run in enumerate(runs, 1):
                job = inputs.job(number)
                folder.add(record(job, **run) if run is not None else lost_run(job, "hang", "No step."))
            earlier = Baseline(tmp_path / baseline) if baseline else None
            write_reports(folder, inputs, range(1, len(runs) + 1), earlier)
        return json.loads((tmp_path / name / "summary.json").read_text())

    return write


def record(job, verdict="pass", outcome="shoulder_stop", fault="ddt_flag", found=True, broke=(), contact="", **more):
    stopped_at = 9.0 if outcome in STOPS else None
    fallback = Fallback(fault_at=1, detected_at=2, stopped_at=stopped_at, distance=50, refuges_skipped=0)
    size = 5.0 * (job.trial.run % 4 + 1) if fault == "fog" else None
    injected = InjectedFault(kind=fault, at=1, duration=None, magnitude=size, detected_at=2 if found else None)
    avoidable, excused = contact == "avoidable", contact == "excused"
    collision = Collision(t=3, with_="a <b>car</b>", speed_difference_kmh=12, avoidable=avoidable, excused=excused)
    values = {
        "run": job.trial.run,
        "identity": job.trial.identity,
        "chart": job.copies["chart"],
        "map": "lane",
        "map_has_refuges": True,
        "passed": verdict == "pass",
        "verdict": verdict,
        "inconclusive": "The fault never began." if verdict == "inconclusive" else "",
        "outcome": outcome,
        "violations": [Violation(rule=rule, t=3, detail="Too much.") for rule in broke],
        "faults": [injected] if fault else [],
        "fallback": fallback if fault and found else None,
        "collision": collision if contact else None,
        "judge": JudgeSetup(),
    }
    return RunRecord(**values | more)


def any_run(chance):
    outcome, verdict = chance.choice(get_args(Outcome)), chance.choice(VERDICTS)
    contacts = ("avoidable", "unavoidable") if verdict == "fail" else ("excused",)
    return {
        "verdict": verdict,
        "outcome": outcome,
        "fault": chance.choice(["", "ddt_flag", "ddt_flag", "fog", "gnss_loss", "steering_stuck"]),
        "found": chance.random() < 0.8,
        "broke": chance.sample(["best_refuge", "headway"], chance.randrange(3)) if verdict == "fail" else (),
        "contact": chance.choice(contacts) if outcome == "collision" else "",
        "map": chance.choice(["town", "rural"]),
        "map_has_refuges": chance.random() < 0.8,
    }


def page_of(folder):
    return " ".join(lxml.html.parse(folder / "report.html").getroot().body.text_content().split())


def rows_of(folder):
    with (folder / "runs.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_parts_add_up_to_the_whole(report, tmp_path):
    chance = random.Random(1)
    runs = [None if chance.random() < 0.05 else any_run(chance) for _ in range(RUNS)]
    summary = report(runs)
    verdicts = Counter(run["verdict"] if run else "fail" for run in runs)
    assert summary["verdicts"] == verdicts == Counter(row["verdict"] for row in rows_of(tmp_path / "out"))
    by_fault_and_map = [count for fault in summary["faults"].values() for count in fault["maps"].values()]
    for parts in (*(summary[key].values() for key in ("maps", "faults", "groups")), by_fault_and_map):
        assert sum((Counter(part["verdicts"]) for part in parts), Counter()) == verdicts
        assert sum((Counter(part["outcomes"]) for part in parts), Counter()) == summary["outcomes"]
        assert all(
            sum(part["outcomes"].values()) == sum(part["verdicts"].values()) == part["runs"] > 0 for part in parts
        )
    assert sum(summary["contacts"].values()) == summary["outcomes"]["collision"] and all(summary["contacts"].values())
    stops = summary["shoulder_stops"]
    parts = [stops[key] for key in ("made", "in_lane_accepted", "in_lane_not_accepted", "not_stopped")]
    assert all(parts) and sum(parts) == stops["refuge_on_map"] == summary["groups"]["shoulder_expected"]["runs"]
    fallbacks = [run for run in runs if run and run["fault"] and run["found"]]
    assert sum(fault["fallbacks"] for fault in summary["faults"].values()) == len(fallbacks)
    never = sum(run["outcome"] not in STOPS for run in fallbacks)
    assert f"Never came to a stop: {never} of {len(fallbacks)} fallbacks." in in_words(summary)
    fog = summary["faults"]["fog"]
    sums = [sum(band[key] for band in fog["magnitude"]["bands"]) for key in ("runs", "failed", "inconclusive")]
    assert sums == [fog["runs"], fog["verdicts"]["fail"], fog["verdicts"]["inconclusive"]]
    with_a_rule = sum(bool(row["violations"]) for row in rows_of(tmp_path / "out"))
    assert with_a_rule + summary["failed_without_a_rule"] == verdicts["fail"]
    listed = lxml.html.parse(tmp_path / "out" / "report.html").xpath("//article/@id")
    assert len(set(listed)) == verdicts["fail"] + verdicts["inconclusive"] + summary["contacts"]["excused"]


def test_the_shoulder_share_counts_accepted_stops_in_the_lane_and_runs_that_never_stopped(report, tmp_path):
    in_lane, never = {"outcome": "in_lane_stop"}, {"verdict": "fail", "outcome": "timeout", "broke": ["standstill"]}
    unchecked = in_lane | {"judge": JudgeSetup(off=["best_refuge"])}
    summary = report([{}] * 6 + [in_lane] * 2 + [unchecked, never, {"fault": "gnss_loss"}])
    others = (
        "2 stopped in the lane with no free refuge in reach, 1 stopped in the lane without that excuse, "
        "1 collided or did not stop"
    )
    share = "6 of 10 fallbacks that allowed one on a map with refuges"
    assert f"Shoulder stops: {share}, 60%; {others}." in in_words(summary)
    assert f"60%shoulder stops {share} {others}" in page_of(tmp_path / "out")


def test_inconclusive_runs_are_not_passed_not_failed_and_not_in_the_bound(report, tmp_path):
    summary = report([{}] * 9 + [{"verdict": "fail", "broke": ["headway"]}] + [{"verdict": "inconclusive"}] * 30)
    assert (summary["passed"], summary["conclusive"], summary["failure_rate"]) == (9, 10, 0.1)
    assert summary["failure_rate_bound"] == pytest.approx(0.3942, abs=1e-4)  # of 1 in 10
    assert in_words(summary)[0] == "Passed 9 of 40 runs: 1 failed, 30 inconclusive."
    (suite,) = etree.parse(tmp_path / "out" / "junit.xml").getroot()
    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["40", "1", "30"]
    assert [[child.tag for child in case] for case in suite] == [[]] * 9 + [["failure"]] + [["skipped"]] * 30
    assert suite[-1][0].get("message") == "Inconclusive: The fault never began."


def test_with_no_conclusive_run_there_is_no_rate(report, tmp_path):
    summary = report([{"verdict": "inconclusive", "fault": "fog"}])
    assert (summary["failure_rate"], summary["failure_rate_bound"]) == (None, 1)
    assert "No run was conclusive, so there is no failure rate." in in_words(summary)
    assert "Every run passed" not in page_of(tmp_path / "out")


def test_margins_and_measures_follow_the_released_columns(report, tmp_path):
    def margins(value):
        return {"deceleration": Margin(margin=value, limit=4, unit="m/s²", t=3), "headway": None}

    failing = {"verdict": "fail", "broke": ["deceleration"], "margins": margins(-0.25), "measures": {"min_gap": 1.5}}
    summary = report([None, {"margins": margins(0.0)}, failing])
    rows = rows_of(tmp_path / "out")
    assert ",".join(rows[0]).startswith(f"{RELEASED_COLUMNS},verdict,") and set(MEASURES) < set(rows[0])
    cells = [(row["margin_deceleration"], row["margin_headway"], row["min_gap"]) for row in rows]
    assert cells == [("", "", ""), ("0.0", "", ""), ("-0.25", "", "1.5")]
    assert summary["margins"]["deceleration"] == {"applied": 2, "margin": -0.25, "limit": 4, "unit": "m/s²", "run": 3}
    assert (summary["margins"]["headway"]["applied"], summary["measures"]["min_gap"]["count"]) == (0, 1)


def test_every_report_says_what_was_changed_and_what_was_excused(report, tmp_path):
    judge = JudgeSetup(limits={"deceleration": 2.4}, off=["speed_limit"], excuse_unavoidable=True)
    summary = report([{}, {"outcome": "collision", "contact": "excused", "judge": judge}])
    out = tmp_path / "out"
    assert summary["contacts"] == {"avoidable": 0, "unavoidable": 0, "excused": 1}
    assert [row["contact"] for row in rows_of(out)] == ["", "excused"]
    for change in ("deceleration limit set to 2.4", "speed_limit off", "unavoidable contacts excused"):
        assert summary["judge"]["changes"][change] == 1
        assert f"{change} in 1 of 2 runs" in "".join(in_words(summary))
        assert f"{change} in 1 of 2 runs" in page_of(out)
        assert change in rows_of(out)[1]["judge_changes"]
        assert change in etree.parse(out / "junit.xml").findtext(".//system-out")
    assert "Contact with a <b>car</b> at 3.00 s" in page_of(out)


def test_a_baseline_sorts_every_change_of_verdict(report, tmp_path):
    pairs = [(before, now) for before in VERDICTS for now in VERDICTS]  # pass, fail, inconclusive
    report([{"verdict": before} for before, _ in pairs] + [{}], "before")
    runs = [{"verdict": now} for _, now in pairs]
    runs[3]["judge"] = JudgeSetup(off=["headway"])
    summary = report(runs, baseline="before")
    figures = summary["baseline"]
    changes = [figures[key] for key in ("broken", "fixed", "now_inconclusive", "now_conclusive")]
    assert changes == [[2, 8], [4], [3, 6], [7]]
    assert [figures[key] for key in ("runs", "compared", "unchanged", "earlier_rules")] == [10, 9, 3, False]
    assert "In 1 of the 9 compared, [judge] was not the same" in page_of(tmp_path / "out")


def test_only_all_is_a_hundred_percent():
    assert [percent(share) for share in (0, 1e-6, 0.8947, 0.9996, 1)] == ["0%", "0.0001%", "89.5%", "99.96%", "100%"]
