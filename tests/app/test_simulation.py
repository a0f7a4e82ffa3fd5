import shutil

import pytest

from app import api
from scenarios.library import MAPS_FOLDER, bundled_scenarios

CHART = """<scxml xmlns="http://www.w3.org/2005/07/scxml" version="1.0" datamodel="ecmascript" initial="Run">
  <state id="Run">
    <onentry><send event="{event}" delay="{delay}s"/></onentry>
    <transition event="tick">
      <send event="GetRouteAndLidar"/><send event="GetSteer"/>
      <send event="sendCommand"><param name="target_speed" expr="20"/></send>
    </transition>
    <transition event="ddt_flag" target="ddt_flag"/>
    <transition event="hush" target="Silent"/>
  </state>
  <state id="ddt_flag">
    <transition event="tick">
      <send event="GetRouteAndLidar"/><send event="GetSteer"/>
      <send event="sendCommand"><param name="target_speed" expr="10"/><param name="ddt_flag" expr="1"/></send>
    </transition>
    <transition event="DistanceToShoulder" cond="_event.data.var &lt; 2" target="Stop"/>
  </state>
  <state id="Stop">
    <onentry>
      <send event="sendCommand"><param name="cmd_brake" expr="0.3"/><param name="ddt_flag" expr="1"/></send>
    </onentry>
  </state>
  <state id="Silent"/>
</scxml>"""


def with_own_chart(folder, event, delay):
    (folder / "own.scxml").write_text(CHART.format(event=event, delay=delay))
    return api.load("bay-free", {"faults": []}, chart=folder / "own.scxml")


@pytest.mark.parametrize(
    ("name", "outcome", "skipped"),
    [
        ("bay-free", "shoulder_stop", 0),
        ("bay-occupied", "shoulder_stop", 1),
        ("motorway", "shoulder_stop", 0),
        ("no-shoulder", "in_lane_stop", 0),
    ],
)
def test_the_bundled_fallbacks_pass(name, outcome, skipped):
    result = api.run(name)
    assert (result.outcome, result.violations, result.fallback.refuges_skipped) == (outcome, [], skipped)


def test_the_demo_waits_for_the_button():
    result = api.run(api.load(bundled_scenarios()["demo"], {"duration": 30}))
    assert (result.outcome, result.passed, result.fallback) == ("timeout", True, None)
    assert result.drive.distance > 100


def test_a_chart_may_raise_ddt_flag_itself_after_a_delay(tmp_path):
    result = api.run(with_own_chart(tmp_path, "ddt_flag", 20))
    assert (result.outcome, result.violations) == ("shoulder_stop", [])
    assert result.fallback.fault_at == result.fallback.detected_at == 20.0
    assert "The chart raised ddt_flag itself at 20.00 s." in api.describe(result)


def test_the_watchdog_stops_a_car_whose_chart_falls_silent(tmp_path):
    with api.Simulation(with_own_chart(tmp_path, "hush", 2)) as run:
        result = run.run()
    assert (result.outcome, result.passed, result.broken_rules) == ("aborted", False, ["watchdog"])
    assert result.violations[0].t == pytest.approx(2.5, abs=0.06)
    assert run.truth.speed < 0.1


def test_with_an_empty_battery_the_car_coasts_to_a_stop():
    result = api.run(api.load("no-shoulder", {"faults": [], "ego.energy_wh": 30}))
    assert (result.outcome, result.violations) == ("in_lane_stop", [])
    assert (result.drive.energy_used_wh, result.drive.energy_left_wh) == (30, 0)


def test_one_seed_gives_the_same_bytes_and_another_does_not(tmp_path):
    def files(seed, folder):
        api.run(api.load("demo", {"duration": 10}, seed=seed), out=folder)
        return [(folder / name).read_bytes() for name in ("trace.csv", "actors.csv", "events.jsonl")]

    first, again, other = files(1, tmp_path / "a"), files(1, tmp_path / "b"), files(2, tmp_path / "c")
    assert first == again
    assert first[0] != other[0]


@pytest.mark.parametrize("fault", [api.Fault(kind="lidar_noise", magnitude=2.0), api.Fault(kind="sensor_delay")])
def test_a_moved_folder_repeats_a_run_with_an_injected_fault(tmp_path, fault):
    with api.Simulation(api.load("no-shoulder", {"faults": [], "traffic.vehicles": 3})) as run:
        while run.truth.t < 3:
            run.step()
        assert run.inject(fault).at == 3.05
        assert run.run().fallback.fault_at == 3.05
    run.save(tmp_path / "here")
    moved = shutil.move(tmp_path / "here", tmp_path / "over there")
    api.run(moved / "scenario.toml", out=tmp_path / "again")
    assert (moved / "trace.csv").read_bytes() == (tmp_path / "again" / "trace.csv").read_bytes()


def test_maps_may_be_one_folder_or_several(tmp_path):
    shutil.copy(MAPS_FOLDER / "lane.xodr", tmp_path / "mine.xodr")
    for maps in (tmp_path, str(tmp_path), [tmp_path]):
        assert api.load("no-shoulder", {"map": "mine"}, maps=maps).map_path == tmp_path / "mine.xodr"
