"""What each hazard and road event does, since names such as HardBreakRoute do not say."""

from scenarios.faults.kinds import FAULT_KINDS

MEANINGS = {
    "ParkedObstacleTwoWays": "A parked car takes half the lane",
    "AccidentTwoWays": "Three cars in a row take half the lane",
    "ConstructionObstacleTwoWays": "A warning sign and cones close the lane",
    "HazardAtSideLaneTwoWays": "Two cyclists ride at the lane's edge, then stop",
    "InvadingTurn": "Oncoming cars reach into our lane",
    "HardBreakRoute": "A car ahead brakes hard, and stands for a while",
    "ControlLoss": "Patches on the road upset the steering and the throttle",
    "DynamicObjectCrossing": "A pedestrian steps out from behind something",
    "BlockedIntersection": "A car stands in the exit of the next turn",
    "NonSignalizedJunctionRightTurn": "A stream of cars runs into the exit of the next turn",
    "VehicleTurningRoute": "A cyclist crosses just after the next turn",
    "VehicleTurningRoutePedestrian": "A pedestrian crosses just after the next turn",
    "stop_sign": "A sign and its line, for the lanes that run this way",
    "speed_zone": "A speed limit from here on",
    "speed_radar": "A speed limit, and a ticket for passing too fast",
    "crosswalk_light": "A crosswalk with a light for both directions",
    "pedestrians": "A crosswalk on which people walk to and fro",
} | {name: kind.meaning for name, kind in FAULT_KINDS.items()}
