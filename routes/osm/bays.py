"""Shoulders, street-side parking, lay-bys and emergency bays, added as lanes from the tags."""

import re
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from routes.geometry import LEFT, Floats, Points
from routes.osm.area import Area
from routes.osm.extract import BAY_PARKING, Tags, Way, is_bay
from routes.osm.streets import STEP, Carriageway
from routes.osm.writing import add

USUAL_WIDTH = 2.5  # m, where the tags give none
MAX_WIDTH = 6.0  # m
POINT_BAY_LENGTH = 40.0  # m, for a bay that is mapped as a single node
BAY_REACH = 10.0  # m from the kerb within which a bay drawn on its own belongs to the road
_PARKING_LANES = ("parallel", "diagonal", "perpendicular", "marked", "yes", *BAY_PARKING)
_NO_STOPPING = ("no_stopping", "no_standing")


def add_bays(area: Area, carriageways: Sequence[Carriageway]) -> None:
    widths = [np.array(list(map(_tagged_width, way.ways, _kerb_sides(way)))) for way in carriageways]
    _add_drawn_bays(area, carriageways, widths)
    for way, width in zip(carriageways, widths, strict=True):
        if width.any():
            _add_lane(way, width)


def _kerb_sides(way: Carriageway) -> list[str]:
    """Tags say left and right as seen along the way that they are on."""
    return ["left" if along == way.road.keeps_left else "right" for along in way.along_way]


def _tagged_width(way: Way, side: str) -> float:
    tags = way.tags

    def tagged(*patterns: str) -> str:
        keys = (pattern.format(where) for pattern in patterns for where in (f":{side}", ":both", ""))
        return next((tags[key] for key in keys if key in tags), "")

    if tagged("shoulder{}") in ("yes", "both", side):
        return _metres(tagged("shoulder{}:width"))
    forbidden = tagged("parking{}:restriction", "parking:condition{}") in _NO_STOPPING
    if tagged("parking{}", "parking:lane{}") in _PARKING_LANES and not forbidden:
        return _metres(tagged("parking{}:width", "parking:lane{}:width"))
    return 0.0


def _metres(value: str) -> float:
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(m|ft|')?", value.strip())
    if not match:
        return USUAL_WIDTH
    return min(float(match[1].replace(",", ".")) * (0.3048 if match[2] in ("ft", "'") else 1.0), MAX_WIDTH)


def _add_drawn_bays(area: Area, carriageways: Sequence[Carriageway], widths: list[Floats]) -> None:
    """Each goes to the kerb nearest to it, over the stretch that it lies beside."""
    extract = area.extract
    kerbs = np.concatenate([_kerb(way) for way in carriageways])
    owners = [(number, i) for number, way in enumerate(carriageways) for i in range(len(way.s))]
    tree = KDTree(np.column_stack((kerbs.real, kerbs.imag)))
    on_roads = {node for way in extract.roads for node in way.nodes}
    bays: list[tuple[Points, Tags, bool]] = [(area.points(way), way.tags, False) for way in extract.bays]
    bays += [(np.array([area.places[n]]), tags, n in on_roads) for n, tags in extract.node_tags.items() if is_bay(tags)]
    for points, tags, on_road in bays:
        centre = points.mean()
        near = tree.query_ball_point((centre.real, centre.imag), BAY_REACH + np.abs(points - centre).max())
        gaps: dict[int, float] = {}
        for k in near:
            gaps[owners[k][0]] = min(gaps.get(owners[k][0], np.inf), abs(kerbs[k] - centre))
        for number in sorted(gaps, key=gaps.__getitem__)[: 2 if on_road else 1]:
            way = carriageways[number]
            distances = np.abs(_kerb(way)[:, None] - points)
            beside = distances.argmin(axis=0)
            if distances.min() > BAY_REACH or (on_road and not _faces(way, int(beside[0]), tags, centre)):
                continue
            extra = POINT_BAY_LENGTH / 2 if len(points) == 1 else 0.0
            covered = (way.s >= way.s[beside.min()] - extra) & (way.s <= way.s[beside.max()] + extra)
            widths[number][covered] = np.maximum(widths[number][covered], USUAL_WIDTH)


def _faces(way: Carriageway, sample: int, tags: Tags, place: complex) -> bool:
    """Whether a bay that is a node of the road serves this direction. With nothing said, it serves both."""
    direction = "forward" if way.along_way[sample] else "backward"
    said = tags.get("direction") or tags.get("side") or "both"
    return abs(way.points[sample] - place) < way.width + STEP and said in ("both", direction, _kerb_sides(way)[sample])


def _kerb(way: Carriageway) -> Points:
    return way.points + way.width * (1j if way.road.keeps_left else -1j) * np.exp(1j * way.heading)


def _add_lane(way: Carriageway, width: Floats) -> None:
    lane = add(way.element, "lane", id=way.side * (way.lane_count + 1), type="shoulder", level="false")
    if way.side == LEFT:
        way.element.insert(0, lane)
    # Where the width changes, it does so over one step, so that the lane's centre line has no jump.
    changing = np.flatnonzero(np.diff(width))
    for i in sorted({0, *changing, *(changing + 1)} - {len(width) - 1}):
        slope = (width[i + 1] - width[i]) / (way.s[i + 1] - way.s[i])
        add(lane, "width", sOffset=float(way.s[i]), a=float(width[i]), b=float(slope), c=0, d=0)
