"""Where on the map something stands."""

from routes.lanes import LanePosition
from routes.road_map import RoadMap


def footing(road_map: RoadMap, x: float, y: float, last_z: float) -> tuple[LanePosition | None, float]:
    """The nearest lane of any type on the level of `last_z`, and the height there. Off the map the height stays."""
    # The search is much quicker with no distance, and mostly enough.
    place = road_map.locate(x, y, None, last_z, False, 0.0) or road_map.locate(x, y, z=last_z, drivable_only=False)
    if place is None:
        return None, last_z
    return place, height_at(road_map, place)


def ground_below(road_map: RoadMap, x: float, y: float, z: float) -> float:
    """For something that has just been put there, at any height."""
    place = road_map.locate(x, y, z=z, drivable_only=False) or road_map.locate(x, y, drivable_only=False)
    return height_at(road_map, place) if place else min(z, 0.0)


def height_at(road_map: RoadMap, place: LanePosition) -> float:
    path = road_map.lanes[place.lane].path
    samples = min(max(place.station, 0.0), path.length) / path.spacing
    before = min(int(samples), len(path.z) - 2)
    z = path.z.item(before)
    return z + (samples - before) * (path.z.item(before + 1) - z)
