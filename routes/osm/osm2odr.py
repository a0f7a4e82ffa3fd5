"""Runs CARLA's converter. It is a program of its own, because the converter can abort its process."""

import sys
from pathlib import Path

LANE_WIDTH = 3.5  # m


def main(source: str, target: str, projection: str, *road_classes: str) -> None:
    import carla

    settings = carla.Osm2OdrSettings()
    settings.proj_string = projection
    settings.center_map = False
    settings.default_lane_width = LANE_WIDTH
    settings.generate_traffic_lights = False
    settings.set_osm_way_types(list(road_classes))
    opendrive = carla.Osm2Odr.convert(Path(source).read_text(encoding="utf-8"), settings)
    Path(target).write_text(opendrive, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
