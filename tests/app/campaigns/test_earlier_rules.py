"""A campaign's folder that the released Layby wrote."""

import json
import shutil
from pathlib import Path

from app.campaigns.folder import read_records

EARLIER = Path(__file__).parents[1] / "earlier"


def test_its_verdicts_stay_as_they_were_stored():
    records = [record for _, record in read_records(EARLIER / "campaign")]
    assert [(each.verdict, each.outcome, each.judge.rules) for each in records] == [
        ("pass", "in_lane_stop", 1),
        ("pass", "timeout", 1),
    ]


def test_new_runs_are_not_added_to_it(campaign, tmp_path, capsys):
    old = shutil.copytree(EARLIER / "campaign", tmp_path / "old")
    assert campaign(EARLIER / "campaign.toml", "--out", old) == 2
    assert "another edition of the judge's rules" in capsys.readouterr().err
    assert all(path.read_bytes() == (EARLIER / "campaign" / path.name).read_bytes() for path in old.iterdir())


def test_as_a_baseline_it_is_marked(campaign, tmp_path, capsys):
    campaign(EARLIER / "campaign.toml", "--out", tmp_path, "--baseline", EARLIER / "campaign", "--jobs", 1)
    summary = json.loads((tmp_path / "summary.json").read_text())
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "The baseline was judged by the earlier rules" in text
    assert (summary["baseline"]["compared"], summary["baseline"]["earlier_rules"]) == (2, True)
    old_heads, heads = ((each / "runs.csv").read_text().partition("\n")[0] for each in (EARLIER / "campaign", tmp_path))
    assert heads.startswith(f"{old_heads},")
