"""A match in words, as a table and as a picture."""

import csv
import io
import math

import numpy as np

from routes.geometry import Floats, Points
from routes.matching.matcher import Match
from routes.picture import Picture
from routes.road_map import RoadMap
from routes.summary import as_text_cell

PICTURE_MARGIN = 40.0  # m
ROUTE, FIX, UNMATCHED, TIE = (230, 130, 20), (20, 140, 255), (50, 50, 220), (150, 190, 230)  # blue, green, red


def describe(road_map: RoadMap, match: Match) -> list[str]:
    matched, places = _matched(road_map, match)
    routes = "1 connected route" if len(match.stretches) == 1 else f"{len(match.stretches)} separate routes"
    lines = [
        f"Matched {len(matched)} of {len(match.fixes)} points to {routes}, "
        f"{sum(stretch.length for stretch in match.stretches) / 1000:.2f} km long.",
        f"The median point lies {np.median(np.abs(places - match.fixes[matched])):.1f} m from where it was matched.",
    ]
    if len(matched) < len(match.fixes):
        lines.append(f"Outliers or off the map: {len(match.fixes) - len(matched)}.")
    return [*lines, road_map.credit] if road_map.credit else lines


def match_csv(road_map: RoadMap, match: Match) -> str:
    """A row per point. One that was not matched keeps its own position, and has no road."""
    file, trace = io.StringIO(), match.trace
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(("t", "lat", "lon", "road", "lane", "s", "heading_deg"))
    for number, position in enumerate(match.positions):
        t = number if trace.t is None else round(float(trace.t[number]), 3)
        if position is None:
            writer.writerow((t, f"{trace.lat[number]:.7f}", f"{trace.lon[number]:.7f}", "", "", "", ""))
            continue
        lane = road_map.lanes[position.lane]
        pose = lane.path.pose_at(position.station)
        (lat, lon), (lat_ahead, lon_ahead) = (road_map.geo.to_lat_lon(*pose.moved(ahead)[:2]) for ahead in (0, 1))
        bearing = math.degrees(math.atan2((lon_ahead - lon) * math.cos(math.radians(lat)), lat_ahead - lat))
        place = (
            f"{lat:.7f}",
            f"{lon:.7f}",
            as_text_cell(lane.road),
            lane.id,
            f"{lane.road_s_at(position.station):.2f}",
        )
        writer.writerow((t, *place, f"{round(bearing, 1) % 360:.1f}"))
    return file.getvalue()


def match_png(road_map: RoadMap, match: Match) -> bytes:
    matched, places = _matched(road_map, match)
    routes = [_route_line(road_map, match, stretch.links, stretch.fixes) for stretch in match.stretches]
    shown = np.concatenate([_rows(places), *routes])
    picture = Picture(road_map, (*(shown.min(axis=0) - PICTURE_MARGIN), *(shown.max(axis=0) + PICTURE_MARGIN)))
    for route in routes:
        picture.add_line(route, ROUTE, "matched route", thickness=4)
    for pair in np.column_stack((places, match.fixes[matched])):
        picture.add_line(_rows(pair), TIE)
    picture.add_dots(_rows(match.fixes[matched]), FIX, "GPS point")
    unmatched = np.delete(match.fixes, matched)
    picture.add_dots(_rows(unmatched[np.isfinite(unmatched)]), UNMATCHED, "not matched")
    return picture.png()


def _route_line(road_map: RoadMap, match: Match, links: list[int], fixes: list[int]) -> Floats:
    """From the stretch's first fix to its last."""
    paths = [road_map.lanes[link].path for link in links]
    first, last = (
        paths[end].index(paths[end].project(match.fixes[fixes[end]].real, match.fixes[fixes[end]].imag)[0])
        for end in (0, -1)
    )
    line = np.concatenate([path.xy for path in paths])
    return line[first : max(len(line) - len(paths[-1].s) + last, first) + 1]


def _matched(road_map: RoadMap, match: Match) -> tuple[list[int], Points]:
    """The numbers of the matched points, and where they were put."""
    found = {number: position for number, position in enumerate(match.positions) if position}
    return list(found), np.array([complex(*road_map.lanes[p.lane].path.pose_at(p.station)[:2]) for p in found.values()])


def _rows(points: Points) -> Floats:
    return np.column_stack((points.real, points.imag))
