"""A map in words, and as a table of its lanes."""

import csv
import io
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from routes.geometry import KMH
from routes.picture_maps.colours import BLACK, NAMES, WAYS, WHITE
from routes.picture_maps.site import Site
from routes.refuges import Refuge
from routes.road_map import RoadMap

LISTED_REFUGES = 30
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def summarise(road_map: RoadMap, refuges: Sequence[Refuge]) -> list[str]:
    if road_map.site:
        return _summarise_picture(road_map, road_map.site)
    lanes = [lane for lane in road_map.lanes if lane.drivable]
    left, bottom, right, top = road_map.bounds
    kinds = Counter(signal.kind for signal in road_map.signals.values())
    limits = {limit for lane in lanes for limit in np.unique(lane.path.speed_limit).tolist() if math.isfinite(limit)}
    speeds = ", ".join(map(str, sorted({round(limit / KMH) for limit in limits})))
    sides = " and ".join(sorted({"left-hand" if lane.kerb_side > 0 else "right-hand" for lane in lanes}))
    lat, lon = road_map.geo.to_lat_lon((left + right) / 2, (bottom + top) / 2)
    rows = {
        "Map": road_map.name,
        "Extent": f"x {left:.0f} to {right:.0f} m, y {bottom:.0f} to {top:.0f} m, in the OpenDRIVE frame",
        "Centre": f"latitude {lat:.5f}, longitude {lon:.5f}" if road_map.geo.known else "no geo-reference",
        "Roads": str(len({lane.road for lane in road_map.lanes})),
        "Junctions": str(len({lane.junction for lane in lanes} - {None})),
        "Driving lanes": f"{sum(lane.path.length for lane in lanes) / 1000:.2f} km, {sides} traffic",
        "Dead ends": str(sum(not lane.junction and not road_map.graph.onward(lane.index) for lane in lanes)),
        "Speed limits": f"{speeds} km/h" if speeds else "none",
        "Signals": f"lights {kinds['light']}, stop signs {kinds['stop']}, yield signs {kinds['yield']}",
        "Crosswalks": str(len(road_map.crosswalks)),
        "Buildings": str(len(road_map.buildings)),
        "Refuges": f"{len(refuges)}, {sum(r.path.length for r in refuges):.0f} m in all" if refuges else "none",
    }
    lines = [f"{title:15}{text}" for title, text in rows.items()]
    lines += [_describe(refuge) for refuge in refuges[:LISTED_REFUGES]]
    if len(refuges) > LISTED_REFUGES:
        lines.append(f"  and {len(refuges) - LISTED_REFUGES} more")
    return [*lines, road_map.credit] if road_map.credit else lines


def _summarise_picture(road_map: RoadMap, site: Site) -> list[str]:
    height, width = site.colours.shape
    areas = [np.count_nonzero(site.colours == colour) * site.metres_per_pixel**2 for colour in range(len(NAMES))]
    meanings = {BLACK: "obstacles", WHITE: "free"}
    rows = {
        "Map": road_map.name,
        "Picture": f"{width} × {height} pixels, at {site.metres_per_pixel:g} m a pixel",
        "Extent": f"x 0 to {site.size[0]:.0f} m, y 0 to {site.size[1]:.0f} m, from the lower left corner",
        **{
            name.capitalize(): f"{area:,.0f} m², {meanings.get(colour, f'one-way {WAYS[colour]}')}"
            for colour, (name, area) in enumerate(zip(NAMES, areas, strict=True))
        },
        "Buildings": str(len(road_map.buildings)),
        "Refuges": "found along each mission's route",
    }
    return [f"{title:15}{text}" for title, text in rows.items()]


def _describe(refuge: Refuge) -> str:
    (x0, y0), (x1, y1) = refuge.path.offset_points(refuge.side * np.median(refuge.inner + refuge.outer) / 2)[[0, -1]]
    size = f"{refuge.path.length:.0f} × {np.median(refuge.outer - refuge.inner):.1f} m"
    return f"{refuge.id:5}  {size:>14}  from ({x0:.1f}, {y0:.1f}) to ({x1:.1f}, {y1:.1f})"


def as_text_cell(text: str) -> str:
    """A name from a map, such that no spreadsheet takes it for a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) and not text[1:].isdigit() else text


def lanes_csv(road_map: RoadMap) -> str:
    """Every lane's centre line in the order of OpenDRIVE's `s`."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(("road", "lane", "s", "x", "y", "width", "type"))
    for lane in road_map.lanes:
        road, kind = as_text_cell(lane.road), as_text_cell(lane.type)
        # On the inside of a tight bend, neighbouring samples lie far apart in s.
        count = math.ceil(np.ptp(lane.road_s) * 2) + 1 if np.abs(np.diff(lane.road_s)).max() > 0.99 else 0
        order = 1 if lane.runs_forward else -1
        own = lane.road_s[::order]
        s = np.union1d(own, np.linspace(own[0], own[-1], count))
        columns = [np.interp(s, own, values[::order]) for values in (lane.path.x, lane.path.y, lane.path.width)]
        rows = np.column_stack((s, *columns))
        # The ends are shared with the next lane section, so they are moved just inside this one.
        rows[[0, -1], 0] += np.array((1, -1)) * min(1e-4, (s[-1] - s[0]) / 2) * (lane.section > 0, 1)
        writer.writerows((road, lane.id, *(f"{value:.4f}" for value in row), kind) for row in rows.tolist())
    return file.getvalue()
