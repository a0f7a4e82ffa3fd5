"""The part of an OpenStreetMap file that matters for driving."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from statecharts.files.errors import InputError
from statecharts.files.text import decode
from statecharts.files.xml import Element, parse_xml

BoundingBox = tuple[float, float, float, float]  # west, south, east and north, in degrees
Tags = dict[str, str]

# The roads that are imported, from the least to the one with most priority.
ROAD_CLASSES = (
    *("living_street", "residential", "unclassified", "tertiary_link", "secondary_link", "primary_link", "trunk_link"),
    *("motorway_link", "tertiary", "secondary", "primary", "trunk", "motorway"),
)
BAY_PARKING = ("layby", "street_side", "lane", "shoulder", "half_on_kerb")
NODE_KINDS = ("traffic_signals", "stop", "give_way", "emergency_bay", "crossing")
_PBF_SIGNATURE = b"OSMHeader"


class Node(NamedTuple):
    lat: float
    lon: float


class Way(NamedTuple):
    id: int
    nodes: list[int]
    tags: Tags


class Restriction(NamedTuple):
    kind: str  # such as no_left_turn
    members: list[tuple[str, int, str]]  # type, id and role


@dataclass
class Extract:
    nodes: dict[int, Node] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)  # of signals, signs, crossings and bays
    roads: list[Way] = field(default_factory=list)
    bays: list[Way] = field(default_factory=list)  # lay-bys and parking that are drawn on their own
    restrictions: list[Restriction] = field(default_factory=list)

    def add_node(self, node_id: int, lat: float, lon: float, tags: Tags, bbox: BoundingBox | None) -> None:
        west, south, east, north = bbox or (-180, -90, 180, 90)
        if west <= lon <= east and south <= lat <= north:
            self.nodes[node_id] = Node(lat, lon)
            if tags.get("highway") in NODE_KINDS or is_bay(tags):
                self.node_tags[node_id] = tags

    def add_way(self, way: Way) -> None:
        """A way that leaves the box, or the file, is cut into the pieces that remain."""
        if is_road(way.tags) or is_bay(way.tags):
            for present, group in groupby((node for node, _ in groupby(way.nodes)), key=self.nodes.__contains__):
                if present and len(nodes := list(group)) > 1:
                    (self.roads if is_road(way.tags) else self.bays).append(way._replace(nodes=nodes))

    def add_relation(self, tags: Tags, members: list[tuple[str, int, str]]) -> None:
        if tags.get("type") == "restriction" and (kind := tags.get("restriction:motorcar", tags.get("restriction"))):
            self.restrictions.append(Restriction(kind, members))


def is_road(tags: Tags) -> bool:
    access = next((tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags), "yes")
    return tags.get("highway") in ROAD_CLASSES and tags.get("area") != "yes" and access != "no"


def is_bay(tags: Tags) -> bool:
    return (
        tags.get("highway") == "emergency_bay"
        or tags.get("service") in ("layby", "emergency_bay")
        or (tags.get("parking") in BAY_PARKING and tags.get("highway") not in ROAD_CLASSES)
    )


def is_osm(path: Path, content: bytes) -> bool:
    """By the content, since the website's export is often saved as plain "map" or as .xml."""
    head = content[:4096].replace(b"\0", b"")  # so that UTF-16 reads too
    if b"<OpenDRIVE" in head:
        return False
    return _PBF_SIGNATURE in head[:64] or b"<osm" in head or path.suffix.lower() in (".osm", ".pbf")


def read_extract(path: Path, content: bytes, bbox: BoundingBox | None) -> Extract:
    is_pbf = _PBF_SIGNATURE in content[:64]
    extract = _read_pbf(path, content, bbox) if is_pbf else _read_xml(path, content, bbox)
    if not extract.roads:
        where = " inside the bounding box, which goes west, south, east, north" if bbox else ""
        raise InputError(f"{path} has no road for cars{where}. Choose an area with streets in it.")
    return extract


def _read_xml(path: Path, content: bytes, bbox: BoundingBox | None) -> Extract:
    root = parse_xml(decode(content, str(path), "map"), str(path), "map", "osm")
    extract, element = Extract(), root

    def present(tag: str) -> Iterator[Element]:  # editors keep what was deleted
        return (e for e in root.iterfind(f"{{*}}{tag}") if e.get("action") != "delete" and e.get("visible") != "false")

    def tags() -> Tags:
        return {tag.get("k", ""): tag.get("v", "") for tag in element.iterchildren("{*}tag")}

    try:
        # Overpass can write the positions into the ways.
        for element in (*root.iterfind("{*}way/{*}nd[@lat]"), *present("node")):
            node_id = int(element.get("id") or element.attrib["ref"])
            extract.add_node(node_id, float(element.attrib["lat"]), float(element.attrib["lon"]), tags(), bbox)
        for element in present("way"):
            nodes = [int(node.attrib["ref"]) for node in element.iterchildren("{*}nd")]
            extract.add_way(Way(int(element.attrib["id"]), nodes, tags()))
        for element in present("relation"):
            members = element.iterchildren("{*}member")
            extract.add_relation(
                tags(), [(m.get("type", ""), int(m.attrib["ref"]), m.get("role", "")) for m in members]
            )
    except (KeyError, ValueError):
        raise InputError(
            f"{path}, line {element.sourceline}: an id, ref, lat or lon is missing or is not a number. Export it again."
        ) from None
    return extract


def _read_pbf(path: Path, content: bytes, bbox: BoundingBox | None) -> Extract:
    try:
        import osmium
    except ImportError:
        raise InputError(f"Reading {path} needs the osmium package. Install it: pip install osmium") from None
    extract, kinds = Extract(), {"n": "node", "w": "way", "r": "relation"}
    try:
        # Filters run in C++, and the node locations stay there, so a large file costs little in Python.
        reader = osmium.FileProcessor(osmium.io.FileBuffer(content, "pbf")).with_locations()
        for item in reader.with_filter(osmium.filter.KeyFilter("highway", "parking", "type")):
            tags = dict(item.tags)
            if isinstance(item, osmium.osm.Node) and item.location.valid():
                extract.add_node(item.id, item.lat, item.lon, tags, bbox)
            elif isinstance(item, osmium.osm.Way) and (is_road(tags) or is_bay(tags)):
                for node in item.nodes:
                    if node.location.valid():
                        extract.add_node(node.ref, node.lat, node.lon, {}, bbox)
                extract.add_way(Way(item.id, [node.ref for node in item.nodes], tags))
            elif isinstance(item, osmium.osm.Relation):
                extract.add_relation(tags, [(kinds[member.type], member.ref, member.role) for member in item.members])
    except (RuntimeError, ValueError, IndexError) as error:
        raise InputError(f"{path} is a damaged PBF file ({error}). Download it again.") from None
    return extract
