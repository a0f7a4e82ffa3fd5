import json

import pytest

from statecharts.library import bundled_charts, find_chart


@pytest.mark.parametrize("name", bundled_charts())
def test_the_bundled_charts_are_clean(name, layby):
    assert layby("check", name) == (0, f"{name}.scxml: no findings.\n", "")


@pytest.mark.parametrize("name", bundled_charts())
def test_a_typo_in_ddt_flag_leaves_control_without_an_answer(name, tmp_path, layby):
    text = find_chart(name).read_text(encoding="utf-8").replace('event="ddt_flag"', 'event="dtt_flag"')
    (tmp_path / "typo.scxml").write_text(text, encoding="utf-8")
    code, out, _ = layby("check", "typo.scxml", "--json")
    assert code == 1
    found = {finding["rule"]: finding for finding in json.loads(out)["findings"]}
    assert "Did you mean 'ddt_flag'" in found["unsent-event"]["message"]
    assert 'id="Control"' in text.split("\n")[found["unanswered-failure"]["line"] - 1]


@pytest.mark.parametrize("content", [None, "", "<scxml><state></scxml>", "<OpenDRIVE/>"])
def test_what_cannot_be_read_as_scxml_is_exit_code_2(content, tmp_path, layby):
    if content is not None:
        (tmp_path / "chart.scxml").write_text(content)
    code, _, err = layby("check", "chart.scxml")
    assert code == 2 and "chart.scxml" in err


def test_qt_adds_no_remark_of_its_own(tmp_path, layby, qtlog):
    (tmp_path / "odd.scxml").write_text('<scxml xmlns="http://www.w3.org/2005/07/scxml"><state><odd/></state></scxml>')
    assert "Unknown element odd" in layby("check", "odd.scxml").out
    assert [record.message for record in qtlog.records] == []
