"""The copies of its files that a campaign runs from."""

import pytest

from app.campaigns.folder import open_folder
from app.campaigns.inputs import Inputs
from app.campaigns.one_run import carry_out
from app.campaigns.plan import load_plan
from routes.map_files import load_map
from scenarios.library import bundled_maps


@pytest.mark.parametrize("starts", [0, 1])
def test_a_scenario_may_follow_a_gps_trace(tmp_path, starts):
    geo = load_map(bundled_maps()["town"]).geo
    fixes = ((t, *geo.to_lat_lon(40.0 + 5 * t, -1.75)) for t in range(8))
    (tmp_path / "drive.csv").write_text("t,lat,lon\n" + "".join(f"{t},{lat},{lon}\n" for t, lat, lon in fixes))
    (tmp_path / "gps.toml").write_text('map = "town"\nduration = 20\nego.trace = "drive.csv"')
    (tmp_path / "sweep.toml").write_text(f'scenarios = ["gps.toml"]\nstarts = {starts}')
    inputs = Inputs(load_plan(str(tmp_path / "sweep.toml")))
    with open_folder(tmp_path / "out", inputs, force=False) as folder:
        record = carry_out(inputs.job(1), folder.inputs, lambda: None)
    assert (record.error, record.outcome) == ("", "timeout" if starts else "arrived")


def test_starting_again_leaves_the_users_own_inputs(tmp_path, write_campaign):
    inputs = Inputs(load_plan(str(write_campaign(tmp_path, ""))))
    (mine := tmp_path / "inputs" / "notes.txt").parent.mkdir()
    mine.write_text("mine")
    for _ in range(2):
        with open_folder(tmp_path, inputs, force=True):
            assert mine.read_text() == "mine"
