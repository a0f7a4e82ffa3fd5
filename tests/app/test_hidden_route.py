"""Other drivers go by what they can see of our car, and never by where it means to go."""

from dataclasses import replace

import pytest

from app import api, simulation
from controllers.vehicle import Command
from scenarios.director.director import Director
from tests.app.driver.drives import at, failure, scenario


class UninformedDirector(Director):
    """Is told where the car starts, and then only its motion and lamps."""

    def __init__(self, told):
        mission = replace(told.mission, via=(), goal=None, loop=False, waypoints=None, route=None, refuges=(), seed=0)
        ego = told.settings.ego.model_copy(update={"via": [], "goal": None})
        settings = told.settings.model_copy(update={"ego": ego, "faults": []})
        super().__init__(replace(told, mission=mission, settings=settings, chart=None))

    def step(self, truth, command, faults=None):
        return super().step(truth, Command(hazard=command.hazard, indicator=command.indicator), [])


class LampBlindDirector(Director):
    def step(self, truth, command, faults=None):
        return super().step(truth, Command(), faults)


DRIVES = {
    "turns in town": ("town", at(130.0), 30, {"ego__goal": at(260.0, 134.75), "duration": 40.0}),
    "a fallback on the motorway": ("motorway", at(0.0, -3.3), 100, {"faults": failure(2.0), "duration": 25.0}),
}


def recorded(drive, director, folder, monkeypatch):
    road_map, start, speed_kmh, keys = DRIVES[drive]
    monkeypatch.setattr(simulation, "Director", director)
    with api.Simulation(
        scenario(road_map, start, speed_kmh, traffic={"vehicles": 25, "manner": "polite"}, **keys)
    ) as run:
        run.run()
        run.save(folder)
    return [(folder / name).read_bytes() for name in ("trace.csv", "actors.csv")]


@pytest.mark.parametrize("drive", DRIVES)
def test_a_director_that_is_told_neither_route_nor_plan_gives_the_same_trace(drive, tmp_path, monkeypatch):
    usual = recorded(drive, Director, tmp_path / "usual", monkeypatch)
    assert recorded(drive, UninformedDirector, tmp_path / "uninformed", monkeypatch) == usual
    if "motorway" in drive:  # what the others do know makes a difference
        assert recorded(drive, LampBlindDirector, tmp_path / "blind", monkeypatch) != usual
