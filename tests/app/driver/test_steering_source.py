from itertools import groupby

from app.api import Simulation, load
from statecharts.library import find_chart

SOURCES = {"ByMap", "ByCamera", "ByOdometry", "HoldCorrection"}
POOR_GNSS = {"sensors.gnss": {"rate_hz": 1.0, "wander": 2.0, "noise": 0.3}}
THROUGH_TOWN = {"traffic.vehicles": 0, "duration": 50.0, "ego.speed_kmh": 50.0, "ego.initial_speed_kmh": 40.0}


def drive(settings, chart=None):
    """The steering's sources in turn, and the worst sideways error of the position."""
    sources, worst = [], 0.0
    with Simulation(load("demo", THROUGH_TOWN | settings, chart=chart), record=False) as simulation:
        while not simulation.finished:
            simulation.step()
            sources += SOURCES.intersection(simulation.chart.active)
            worst = max(worst, abs(simulation.truth.pose.to_local(*simulation.driver.perception.estimate.pose[:2])[1]))
    return [source for source, _ in groupby(sources)], worst


def test_pictures_keep_the_lane_through_junctions_with_a_poor_gnss():
    sources, worst = drive(POOR_GNSS | {"sensors.camera.enabled": True})
    assert "ByCamera HoldCorrection ByOdometry ByCamera" in " ".join(sources)
    assert worst < 0.4


def test_without_its_transitions_to_the_camera_the_chart_steers_by_the_poor_gnss(tmp_path):
    chart = tmp_path / "no-camera.scxml"
    chart.write_text(
        find_chart("driver").read_text(encoding="utf-8").replace('target="ByCamera"', ""), encoding="utf-8"
    )
    sources, worst = drive(POOR_GNSS, chart)
    assert "ByCamera" not in sources
    assert worst > 0.8


def test_the_last_correction_is_held_briefly_and_then_the_map_takes_over():
    sources, _ = drive({"duration": 8.0, "driver.monitors": False, "faults": [{"kind": "camera_blind", "at": 1.0}]})
    assert sources[:3] == ["ByCamera", "HoldCorrection", "ByMap"]
