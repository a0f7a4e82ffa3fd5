"""How a server is asked to build a world from an OpenDRIVE file."""

import hashlib
import math
from typing import Any

import numpy as np

from routes.road_map import RoadMap
from worlds.carla.link import require_client

GENERATED = "OpenDriveMap"  # the name of every such world

# CARLA cuts the roads into pieces, and follows a straight road's edges only from one end of a piece to the other.
FINE_PIECE, USUAL_PIECE = 2.0, 50.0  # m
COARSE_PIECE = 5.0  # m; longer ones cut the corners of a bay
MOST_PIECES = 10_000  # each becomes an actor
MOST_CELLS = 2_000_000  # it sorts the pieces into a grid over the whole map, with cells as long as they are
VERTEX_DISTANCE = 1.0  # m along a bend
EVEN_WIDTH = 0.05  # m


def piece_length(road_map: RoadMap) -> float:
    """Short where a lane's width changes, as far as the size of the map allows."""
    if not has_tapers(road_map):
        return USUAL_PIECE
    west, south, east, north = road_map.bounds
    sections = {(lane.road, lane.section): lane.path.length for lane in road_map.lanes if lane.junction is None}
    affordable = max(sum(sections.values()) / MOST_PIECES, math.sqrt((east - west) * (north - south) / MOST_CELLS))
    return min(max(FINE_PIECE, float(math.ceil(affordable))), USUAL_PIECE)


def has_tapers(road_map: RoadMap) -> bool:
    return any(np.ptp(lane.path.width) > EVEN_WIDTH for lane in road_map.lanes)


def generation_parameters(road_map: RoadMap) -> Any:
    """Without the walls that CARLA would fence the roads with, which the lidar would take for obstacles."""
    return require_client().OpendriveGenerationParameters(
        vertex_distance=VERTEX_DISTANCE,
        max_road_length=piece_length(road_map),
        wall_height=0.0,
        enable_pedestrian_navigation=False,
    )


def signed_opendrive(road_map: RoadMap) -> str:
    """A server tells nothing of how its world was generated. By this comment a later run knows one of ours."""
    recipe = repr((road_map.name, piece_length(road_map), VERTEX_DISTANCE))
    return f"{road_map.opendrive}\n<!-- layby {hashlib.sha256(recipe.encode()).hexdigest()[:16]} -->"
