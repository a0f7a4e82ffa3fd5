import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.routes.xodr import map_of, road


def geo(definition, offset="", at=(0, 0, 0)):
    return map_of(f"<header><geoReference><![CDATA[{definition}]]></geoReference>{offset}</header>", road(at=at)).geo


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=tmerc +lat_0=49 +lon_0=8 +k=1 +x_0=0 +y_0=0 +datum=WGS84 +units=m +geoidgrids=egm96_15.gtx +vunits=m",
        "+lat_0=4.9e+1 +lon_0=8.0e+0",
        "\n +proj=utm +lat_0=49 +lon_0=8 +zone=10 +ellps=GRS80 ",
    ],
)
def test_local_origins(definition):
    assert geo(definition).to_lat_lon(0, 0) == pytest.approx((49, 8))
    assert geo(definition).to_xy(49.001, 8) == pytest.approx((0, 111.21), abs=0.01)


@pytest.mark.parametrize("definition", ["+proj=utm +zone=32 +datum=WGS84", "EPSG:32632", "+init=epsg:32632"])
def test_utm_with_a_header_offset(definition):
    """Zone 32 has its central meridian, easting 500 km, at 9° E."""
    reference = geo(definition, f'<offset x="500000" y="0" z="0" hdg="{math.pi / 2}"/>')
    assert reference.to_lat_lon(0.9996 * 110.574, 0) == pytest.approx((0.001, 9), abs=1e-7)


@pytest.mark.parametrize("definition", ["", "nonsense", "+proj=unheard", "+proj=longlat +datum=WGS84"])
def test_without_a_usable_reference_the_map_lies_at_zero(definition):
    assert not geo(definition).known
    assert geo(definition).to_lat_lon(0, 0) == (0, 0)


@given(st.floats(-5e3, 5e3), st.floats(-5e3, 5e3), st.floats(-3, 3))
def test_there_and_back(x, y, heading):
    reference = geo("+proj=utm +zone=33 +south", f'<offset x="400000" y="7000000" hdg="{heading}"/>')
    assert reference.to_xy(*reference.to_lat_lon(x, y)) == pytest.approx((x, y), abs=1e-4)
