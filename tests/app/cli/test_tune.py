import json
import tomllib
from pathlib import Path

from lxml import etree

from app import api

SCENARIO = """# My own car
map = "lane"
ego.start = { x = 0.0, y = -1.6 }
vehicle.mass = 1100.0

[driver]
style = "cautious"  # as it should stay
"""


def test_it_writes_gains_that_the_scenario_takes(layby):
    Path("a&b.toml").write_text(SCENARIO)
    finished = layby("tune", "a&b.toml", "--apply", "--json", "--trials", 30)
    figures = json.loads(finished.out)
    assert (finished.code, figures["passed"]) == (0, True)
    driver = api.load("a&b.toml").settings.driver
    for key, gains in tomllib.loads(Path("tuning/gains.toml").read_text())["driver"].items():
        assert getattr(driver, key).model_dump() == gains == {name: figures[key]["after"][name] for name in gains}
        assert gains["kp"] != figures[key]["before"]["kp"]
    assert Path("a&b.toml").read_text().startswith(SCENARIO)
    assert len(etree.parse("tuning/tuning.svg").findall(".//{*}polyline")) == 13

    again = layby("tune", "a&b.toml")
    assert again.code == 2
    assert "--force" in again.err


def test_it_leaves_a_bundled_scenario_alone(layby):
    finished = layby("tune", "demo", "--apply")
    assert finished.code == 2
    assert "bundled" in finished.err


def test_a_car_that_cannot_be_tuned_is_one_message(layby):
    finished = layby("tune", "--set", "vehicle.drive_force=10")
    assert finished.code == 2
    assert "speed_pid: The relay test found no steady oscillation" in finished.err
    assert not Path("tuning").exists()
