"""Latitude and longitude as the 0.9.16 client works them out: a spherical transverse Mercator, with +y to the north."""

import math
import re
from typing import NamedTuple

RADIUS = 6_378_137.0 * 0.9996
_GEO_REFERENCE = re.compile(r"<geoReference>([^>]*)")


class GeoOrigin(NamedTuple):
    latitude: float = 42.0  # CARLA's origin where a map names none
    longitude: float = 2.0

    @classmethod
    def of(cls, opendrive: str) -> "GeoOrigin":
        reference = _GEO_REFERENCE.search(opendrive)
        found = dict(re.findall(r"\+(lat_0|lon_0)=([-+]?\d+\.?\d*(?:[eE][-+]?\d)?)", reference[1] if reference else ""))
        return cls(float(found["lat_0"]), float(found["lon_0"])) if len(found) == 2 else cls()

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Of a point in CARLA's frame."""
        along_meridian, across = math.radians(self.latitude) + y / RADIUS, min(max(x / RADIUS, -10), 10)
        latitude = math.asin(math.sin(along_meridian) / math.cosh(across))
        longitude = math.atan2(math.sinh(across), math.cos(along_meridian))
        return math.degrees(latitude), self.longitude + math.degrees(longitude)
