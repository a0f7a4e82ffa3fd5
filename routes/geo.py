"""Between the map's metres and latitude and longitude."""

import cmath
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyproj import Transformer

SMALLEST_UTM_EASTING = 100_000.0  # m
_PARAMETER = re.compile(r"\+(\w+)(?:=(\S+))?")
# Heights are not converted, and the grid files that these name are seldom installed.
_IGNORED = ("geoidgrids", "vunits", "nadgrids", "geoid_crs")


def local_projection(lat: float | str, lon: float | str) -> str:
    """A transverse Mercator projection with its origin at this place."""
    return f"+proj=tmerc +lat_0={lat} +lon_0={lon} +k=1 +x_0=0 +y_0=0 +datum=WGS84 +units=m +no_defs"


@dataclass(frozen=True)
class GeoReference:
    """A map with no usable reference lies at latitude 0, longitude 0, as CARLA's towns do."""

    definition: str = ""  # a PROJ string, WKT or an EPSG code
    offset: complex = 0j  # the map's origin in the projection, and
    heading: float = 0.0  # its rotation there
    on_the_map: complex = 0j  # any point of the map

    @property
    def known(self) -> bool:
        return _transformer(self._projection) is not None

    def to_xy(self, lat: float, lon: float) -> tuple[float, float]:
        """Infinite or NaN where the projection does not reach. Arrays work too."""
        east, north = self._converter.transform(lon, lat)
        east, north, turn = east - self.offset.real, north - self.offset.imag, self._turn
        return east * turn.real + north * turn.imag, north * turn.real - east * turn.imag

    def to_lat_lon(self, x: float, y: float) -> tuple[float, float]:
        point = (x + 1j * y) * self._turn + self.offset
        lon, lat = self._converter.transform(point.real, point.imag, direction="INVERSE")
        return lat, lon

    @cached_property
    def _turn(self) -> complex:
        return cmath.exp(1j * self.heading)

    @cached_property
    def _converter(self) -> "Transformer":
        converter = _transformer(self._projection) or _transformer(local_projection(0, 0))
        assert converter is not None
        return converter

    @cached_property
    def _projection(self) -> str:
        if not self.definition.strip().startswith("+"):
            return self.definition.strip()
        values = {name: value for name, value in _PARAMETER.findall(self.definition) if name not in _IGNORED}
        # Some editors write only an origin, or "utm" with an origin and coordinates that count from it.
        is_local = abs((self.on_the_map + self.offset).real) < SMALLEST_UTM_EASTING and values.get("proj") == "utm"
        if "lat_0" in values and "lon_0" in values and (is_local or not values.keys() & {"proj", "init"}):
            return local_projection(values["lat_0"], values["lon_0"])
        if "init" in values:
            return values["init"]
        return " ".join(f"+{name}={value}" if value else f"+{name}" for name, value in values.items())


@cache
def _transformer(projection: str) -> "Transformer | None":
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        system = CRS(projection)
        return Transformer.from_crs(system.geodetic_crs, system, always_xy=True) if system.is_projected else None
    except ProjError:
        return None
