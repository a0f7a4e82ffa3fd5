"""Buildings from OpenStreetMap files, through the real converter and the exported text."""

import pytest
import shapely

from routes.map_files import load_map
from routes.osm.building_tags import height_of
from tests.routes.osm.test_import import Imported, osm_text
from tests.routes.xodr import blocked_places

carla = pytest.importorskip("carla")


def ring(corner, size):
    return [corner, corner + size.real, corner + size, corner + 1j * size.imag, corner]


WAYS = [
    ([-150, 150], {"highway": "residential"}),
    (ring(-140 + 10j, 20 + 10j), {"building": "house", "building:levels": "2"}),
    (ring(-100 - 15j, 10 + 30j), {"building": "yes", "height": "20 m"}),  # the road passes through it
    (ring(20 + 10j, 30 + 30j)[:3], {}),
    (ring(20 + 10j, 30 + 30j)[2:], {}),
    (ring(30 + 20j, 10 + 10j), {}),
    (ring(60 + 10j, 9 + 9j), {"building": "roof"}),
    (ring(80 + 10j, 9 + 9j), {"building": "yes", "min_height": "5"}),
    (ring(100 + 10j, 9 + 9j), {"building": "parking", "location": "underground"}),
    (ring(120 + 10j, 9 + 9j)[:4], {"building": "yes"}),  # not closed
    (ring(500j, 9 + 9j), {"building": "barn"}),
]
COURT = """<relation id="1"><member type="way" ref="4" role="outer"/><member type="way" ref="5" role="outer"/>
<member type="way" ref="6" role="inner"/><tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation></osm>"""


@pytest.mark.parametrize("suffix", [".osm", ".osm.pbf"])
def test_houses_courtyards_and_a_passage(tmp_path, suffix):
    path = tmp_path / "street.osm"
    path.write_text(osm_text(WAYS).replace('="-', '="').replace("</osm>", COURT), encoding="utf-8")
    if suffix == ".osm.pbf":
        osmium = pytest.importorskip("osmium")
        with osmium.SimpleWriter(tmp_path / "street.osm.pbf") as writer:
            for item in osmium.FileProcessor(path):
                writer.add(item)
    street = Imported(tmp_path / f"street{suffix}")
    shapes = [(shapely.Polygon(each.outline, each.holes), each.height) for each in street.map.buildings]
    found = sorted((*(round(at) for at in shape.bounds), round(shape.area, -1), height) for shape, height in shapes)
    assert found == [
        (-140, 10, -120, 20, 200, 6),
        (-100, -15, -90, -5, 100, 20),
        (-100, 5, -90, 15, 100, 20),
        (20, 10, 50, 40, 800, 8),
    ]
    assert carla.Map("street", street.map.opendrive).generate_waypoints(10.0)


def test_a_real_extract_has_its_buildings_and_none_in_a_lane(test_data):
    road_map = load_map(test_data / "osm" / "laufamholzstrasse.osm")
    assert len(road_map.buildings) > 110
    assert blocked_places(road_map) == []


@pytest.mark.parametrize(
    ("written", "metres"), [("12,5", 12.5), ("100 ft", 30.48), ("tall", 8), ("-4", 8), ("9" * 400, 8), ("nan", 8)]
)
def test_heights(written, metres):
    assert height_of({"height": written}) == pytest.approx(metres)
