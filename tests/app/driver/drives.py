"""Short drives on the bundled maps."""

from lxml import etree

from app import api
from scenarios.library import MAPS_FOLDER
from statecharts.library import find_chart

EASTBOUND, BAYS = -1.75, -4.9  # y on the town's southern street, and on the rural road's straight


def at(x, y=EASTBOUND):
    return {"x": x, "y": y}


def parked(x, y=BAYS, kind="car"):
    return {"kind": kind, "at": at(x, y)}


def failure(t, kind="ddt_flag"):
    return [{"kind": kind, "at": t}]


def scenario(road_map, start, speed_kmh, chart=None, **keys):
    """In `keys`, two underscores stand for a dot."""
    ego = {"start": start, "speed_kmh": speed_kmh, "initial_speed_kmh": speed_kmh}
    settings = {"map": road_map, "ego": ego, "faults": [], "duration": 120.0}
    return api.load(
        "no-shoulder", settings | {key.replace("__", "."): value for key, value in keys.items()}, chart=chart
    )


def town_without_buildings(folder):
    town = etree.parse(MAPS_FOLDER / "town.xodr")
    for building in town.findall(".//object[@type='building']"):
        building.getparent().remove(building)
    town.write(folder / "bare.xodr")
    return str(folder / "bare.xodr")


def chart_without(event, folder):
    chart = etree.parse(find_chart("driver"))
    transitions = [found for found in chart.iter("{*}transition") if found.get("event") == event]
    assert transitions
    for transition in transitions:
        transition.getparent().remove(transition)
    chart.write(folder / "edited.scxml")
    return folder / "edited.scxml"
