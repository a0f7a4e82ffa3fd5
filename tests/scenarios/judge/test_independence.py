"""The judge can judge any driver. `lint-imports` keeps the driver's modules from it; this covers the rest."""

import ast
from pathlib import Path

from lxml import etree

from routes.geometry import box_separation
from routes.junctions import ConflictFinder
from routes.road_map import RoadMap
from scenarios.judge.moment import Moment
from statecharts.library import find_chart

JUDGE = Path(__file__).parents[3] / "scenarios" / "judge"
NODES = [node for file in JUDGE.rglob("*.py") for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]
# What the driver asks of the map and of `routes.geometry` before it takes a gap.
THE_DRIVERS_GEOMETRY = {RoadMap.conflicts.__name__, ConflictFinder.__name__, box_separation.__name__}


def test_it_is_shown_no_state_and_knows_none_by_name():
    states = set(etree.parse(find_chart("driver")).xpath("//*[local-name()='state' or local-name()='final']/@id"))
    texts = {node.value for node in NODES if isinstance(node, ast.Constant)}
    assert {"Stop", "PullOver"} <= states
    assert states & texts <= {"ddt_flag"}  # a fault and an alarm have that name too
    assert Moment._fields == ("truth", "command", "faults", "energy_wh", "grip")


def test_it_works_out_gaps_and_conflicts_by_itself():
    used = {node.attr for node in NODES if isinstance(node, ast.Attribute)}
    used |= {node.name for node in NODES if isinstance(node, ast.alias)}
    assert "gives_way" in used
    assert not used & THE_DRIVERS_GEOMETRY
