"""An extract laid out in metres."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routes.geo import GeoReference, local_projection
from routes.geometry import Points, arc_lengths
from routes.osm.extract import Extract, Way

# Rough boxes (west, south, east, north) round left-hand countries, for extracts with no other evidence.
_LEFT_HAND_REGIONS = (
    (-11.0, 49.8, 1.4, 61.0),  # Britain and Ireland
    (1.4, 51.1, 2.0, 53.5),
    (129.6, 30.0, 146.0, 41.6),  # Japan
    (139.0, 41.6, 146.0, 45.6),
    (112.0, -48.0, 154.0, -10.0),  # Australia
    (166.0, -48.0, 179.0, -34.0),  # New Zealand
    (16.0, -35.0, 36.0, -18.1),  # southern Africa
    (71.0, 5.0, 92.0, 27.0),  # most of South Asia
    (71.0, 27.0, 80.0, 31.0),
    (95.0, -10.0, 119.0, 6.9),  # Malaysia, Singapore and western Indonesia
)


@dataclass(frozen=True, eq=False)
class Area:
    extract: Extract

    @cached_property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude of the middle of the roads."""
        places = np.array([self.extract.nodes[node] for way in self.extract.roads for node in way.nodes])
        lat, lon = (places.min(axis=0) + places.max(axis=0)) / 2
        return round(float(lat), 6), round(float(lon), 6)

    @cached_property
    def geo(self) -> GeoReference:
        return GeoReference(local_projection(*self.centre))

    @cached_property
    def places(self) -> dict[int, complex]:
        """Where each node lies."""
        x, y = self.geo.to_xy(*np.array(list(self.extract.nodes.values())).T)
        return dict(zip(self.extract.nodes, (np.asarray(x) + 1j * y).tolist(), strict=True))

    def points(self, way: Way) -> Points:
        return np.array([self.places[node] for node in way.nodes])

    @cached_property
    def road_length(self) -> float:
        total = sum(float(arc_lengths(self.points(way))[-1]) for way in self.extract.roads)
        return total if math.isfinite(total) else math.inf

    @cached_property
    def keeps_left(self) -> bool:
        """By the way that its roundabouts turn; with none, by where it lies."""
        turned = 0.0
        for way in self.extract.roads:
            if way.tags.get("junction") == "roundabout":
                steps = np.diff(self.points(way))
                turned += float(np.angle(steps[1:] * steps[:-1].conjugate()).sum())
        if abs(turned) > math.pi:
            return turned < 0
        sides = {way.tags.get("driving_side") for way in self.extract.roads}
        if sides in ({"left"}, {"right"}):
            return sides == {"left"}
        lat, lon = self.centre
        return any(west < lon < east and south < lat < north for west, south, east, north in _LEFT_HAND_REGIONS)


def is_one_way(way: Way) -> bool:
    implied = way.tags.get("junction") in ("roundabout", "circular") or way.tags.get("highway") == "motorway"
    return way.tags.get("oneway", "yes" if implied else "no") in ("yes", "true", "1", "-1")
