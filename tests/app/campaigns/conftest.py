import pytest

from app.cli.main import main

# A stop in the lane from 30 km/h, which is over in about 8 simulated seconds.
SCENARIO = """map = "lane"
[ego]
start = { x = 20.0, y = -1.6 }
speed_kmh = 30.0
initial_speed_kmh = 30.0
[[faults]]
kind = "ddt_flag"
at = 0.5
"""


@pytest.fixture(scope="session")
def write_campaign():
    def write(folder, text, scenario="short"):
        (folder / f"{scenario}.toml").parent.mkdir(exist_ok=True)
        (folder / f"{scenario}.toml").write_text(SCENARIO)
        (folder / "sweep.toml").write_text(f"scenarios = ['{scenario}.toml']\n{text}")
        return folder / "sweep.toml"

    return write


@pytest.fixture(scope="session")
def campaign():
    """Runs the command in this process, and returns its exit code."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(["campaign", *map(str, arguments)])
        return ending.value.code

    return run
