"""The driver wins each hazard at both ends of its parameters' range, on a straight and in both bends."""

import pytest

from tests.app.driver.test_hazards import drive, is_won
from tests.scenarios.director.rig import hazard_scenario

SCENES = {"straight": (330, 0), "left bend": (330, 1), "right bend": (330, -1)}  # m along the road, and its turn
ON_THE_ROAD = [
    ("ParkedObstacleTwoWays", {"distance": 50, "frequency": 10}),
    ("ParkedObstacleTwoWays", {"distance": 130, "frequency": 200}),
    ("AccidentTwoWays", {"distance": 60, "frequency": 10}),
    ("AccidentTwoWays", {"distance": 170, "frequency": 220}),
    ("ConstructionObstacleTwoWays", {"distance": 65, "frequency": 10}),
    ("ConstructionObstacleTwoWays", {"distance": 300, "frequency": 220}),
    ("HazardAtSideLaneTwoWays", {"distance": 100, "frequency": 40}),
    ("HazardAtSideLaneTwoWays", {"distance": 100, "frequency": 140}),
    ("InvadingTurn", {"distance": 60, "offset": 0.15}),
    ("InvadingTurn", {"distance": 230, "offset": 0.6}),
    ("DynamicObjectCrossing", {"distance": 15, "crossing_angle": -20}),
    ("DynamicObjectCrossing", {"distance": 113, "crossing_angle": 20, "direction": "left"}),
    ("HardBreakRoute", {}),
    ("ControlLoss", {}),
]
AT_A_TURN = [
    ("NonSignalizedJunctionRightTurn", {"flow_speed": 5, "source_dist_interval": 25}),
    ("NonSignalizedJunctionRightTurn", {"flow_speed": 21, "source_dist_interval": 50}),
    ("BlockedIntersection", {}),
    ("VehicleTurningRoute", {}),
    ("VehicleTurningRoutePedestrian", {}),
]


def describe(value):
    return "-".join(map(str, value.values())) if isinstance(value, dict) else None


@pytest.mark.parametrize("road", SCENES)
@pytest.mark.parametrize(("kind", "parameters"), ON_THE_ROAD, ids=describe)
def test_a_hazard_of_the_open_road_is_won(kind, parameters, road):
    scene, turn = SCENES[road]
    lead = 0 if kind == "InvadingTurn" else parameters.get("distance", 0)
    meeting = drive(hazard_scenario(kind, road, scene - lead, **parameters), seconds=140)
    script = meeting.run.director.scripts[0]
    assert round(script.course.path.curvature[script.course.path.index(script.scene)] * 100) == turn
    assert is_won(meeting) and meeting.clearance["bicycle"] >= 1.5
    assert min(meeting.clearance.values()) >= (1.0 if kind == "InvadingTurn" else 0.5)


@pytest.mark.parametrize("road", ["right turn", "left turn", "turn past a yield sign"])
@pytest.mark.parametrize(("kind", "parameters"), AT_A_TURN, ids=describe)
def test_a_hazard_of_a_turn_is_won(kind, parameters, road):
    meeting = drive(hazard_scenario(kind, road, 150, **parameters), seconds=140)
    assert is_won(meeting) and all(apart > 0.5 for apart in meeting.clearance.values())
