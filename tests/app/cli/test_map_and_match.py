import csv
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
import pytest

from routes.map_files import load_map
from routes.picture import REFUGE
from scenarios.library import bundled_maps
from tests.routes.xodr import document, lane, road, section


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8").splitlines()))


def test_map_summarises_draws_and_converts(layby):
    code, out, _ = layby("map", "town", "--png", "town.png", "--xodr", "copy.xodr")
    assert code == 0
    assert "lights 11, stop signs 3, yield signs 1" in out and "30, 50 km/h" in out and "from (222.4, -4.9)" in out
    assert (cv2.imread("town.png") == REFUGE).all(axis=2).any()
    assert layby("map", "copy").out.splitlines()[1:] == out.splitlines()[1:-2]


def test_lanes_lists_every_centre_line_closely(layby):
    lanes = section(lane(2, "sidewalk", 2), lane(1), lane(-1))
    Path("bend.xodr").write_text(document(road(lanes, id="=1+1", length=9, shape='<arc curvature="0.16"/>')))
    assert layby("map", "bend.xodr", "--lanes", "lanes.csv").code == 0
    rows = rows_of("lanes.csv")
    assert list(rows[0]) == ["road", "lane", "s", "x", "y", "width", "type"]
    assert {row["road"] for row in rows} == {"'=1+1"}
    for lane_id, radius in (("2", 1.75), ("1", 4.5), ("-1", 8.0)):
        s, x, y = np.array([[float(row[name]) for name in "sxy"] for row in rows if row["lane"] == lane_id]).T
        assert x + 1j * y == pytest.approx(6.25j - 1j * radius * np.exp(0.16j * s), abs=0.03)
        assert (s[0], s[-1]) == pytest.approx((0, 9), abs=1e-3)
        assert max(np.diff(s).max(), np.hypot(np.diff(x), np.diff(y)).max()) <= 1


def test_no_file_is_replaced_unasked(layby):
    Path("mine.xodr").write_text("a day's work")
    code, _, err = layby("map", "lane", "--lanes", "lanes.csv", "--xodr", "mine.xodr")
    assert (code, "--force" in err) == (2, True)
    assert Path("mine.xodr").read_text() == "a day's work" and not Path("lanes.csv").exists()
    assert layby("map", "lane", "--xodr", "mine.xodr", "--force").code == 0
    assert layby("map", "mine.xodr", "--lanes", "mine.xodr", "--force").code == 2


@pytest.mark.parametrize(("arguments", "hint"), [(["twon"], "'town'"), (["town", "--bbox", "1,2"], "west, south")])
def test_bad_input_exits_with_2(layby, arguments, hint):
    code, _, err = layby("map", *arguments)
    assert (code, hint in err) == (2, True)


@pytest.fixture
def drive(tmp_path):
    """East along the town's southern street and then north, with one point far off."""
    geo = load_map(bundled_maps()["town"]).geo
    places = [(x, -1) for x in range(100, 170, 10)] + [(900, 900)] + [(183, y) for y in range(20, 70, 10)]
    lines = (f"{t},{lat},{lon}\n" for t, (lat, lon) in enumerate(geo.to_lat_lon(*place) for place in places))
    (tmp_path / "drive.csv").write_text("t,lat,lon\n" + "".join(lines))
    return "drive.csv"


def test_match_writes_a_row_per_point(layby, drive):
    code, out, _ = layby("match", "town", drive, "--out", "matched.csv", "--png", "matched.png")
    assert (code, "12 of 13 points to 1 connected route" in out) == (0, True)
    rows = rows_of("matched.csv")
    assert list(rows[0]) == ["t", "lat", "lon", "road", "lane", "s", "heading_deg"]
    assert [(row["road"], row["lane"], row["heading_deg"]) for row in (rows[0], rows[7], rows[-1])] == [
        ("1", "-1", "90.0"),
        ("", "", ""),
        ("10", "-1", "0.0"),
    ]
    assert [float(b["s"]) - float(a["s"]) for a, b in pairwise(rows[:7])] == pytest.approx([10] * 6, abs=0.1)
    assert cv2.imread("matched.png") is not None


@pytest.mark.parametrize("map_name", ["town", str(bundled_maps()["town"])], ids=["name", "path"])
def test_match_with_swapped_arguments_gives_the_right_order(layby, drive, map_name):
    code, _, err = layby("match", drive, map_name)
    assert (code, "the map comes first" in err) == (2, True)
    assert "comes first" not in layby("match", map_name, "missing.gpx").err


def test_a_scenario_drives_a_trace(layby, drive):
    Path("trip.toml").write_text(f'map = "town"\n[ego]\ntrace = "{drive}"\nspeed_kmh = 40\n')
    assert layby("run", "trip.toml", "--out", "run").code == 0
    end = rows_of("run/trace.csv")[-1]
    assert (float(end["x"]), float(end["y"])) == pytest.approx((181.75, 60), abs=3)
