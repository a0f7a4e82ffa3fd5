"""Reshapes the converter's OpenDRIVE: one road for each two-way street, and traffic on the proper side."""

import math
from collections import defaultdict

import numpy as np
from lxml import etree

from routes.opendrive.roads import Road
from statecharts.files.xml import Element

SAME_LINE = 0.25  # m between the reference lines of a street's two directions
_OTHER_END = {"start": "end", "end": "start"}


def keep_driving_lanes(root: Element) -> None:
    """The converter guesses sidewalks, lights and turning speeds. What the tags really say is added later."""
    for road in root.findall("road"):
        unwanted = road.xpath("signals | objects | signalReference | elevationProfile | lateralProfile")
        if road.get("junction") != "-1":
            unwanted += road.xpath(".//lane/speed | .//roadMark")
        lanes = road.findall("lanes/laneSection/right/lane")
        while lanes and lanes[-1].get("type") != "driving":
            unwanted.append(lanes.pop())
        for element in unwanted if lanes else [road]:
            element.getparent().remove(element)


def pair_directions(root: Element) -> None:
    """The converter makes a road of each direction. Joined, they let a car see the oncoming lane beside it."""
    by_ends: dict[tuple[str | None, ...], list[Road]] = defaultdict(list)
    moved: dict[str, str] = {}  # from the id of each road that is gone, to the road that holds its lanes now
    for element in root.findall("road[@junction='-1']"):
        road = Road(element)
        links = (element.find(f"link/{end}") for end in ("predecessor", "successor"))
        ends = tuple(None if link is None else link.get("elementId") for link in links)
        twin = next((other for other in by_ends[ends[::-1]] if _share_a_line(road, other)), None)
        if twin is None:
            by_ends[ends].append(road)
            continue
        by_ends[ends[::-1]].remove(twin)
        side = element.find("lanes/laneSection/right")
        _change_side(side)
        twin.element.find("lanes/laneSection").insert(0, side)
        for mark in twin.element.iterfind("lanes/laneSection/center/lane/roadMark"):
            mark.attrib.update({"type": "broken", "laneChange": "both", "width": "0.13"})
        moved[road.id] = twin.id
        root.remove(element)
    for link in root.xpath("road/link/*[@elementType='road']"):
        if link.get("elementId") in moved:
            link.attrib.update(
                {"elementId": moved[link.get("elementId")], "contactPoint": _OTHER_END[link.get("contactPoint")]}
            )
            _negate(link.xpath(f"../../lanes//lane/link/{link.tag}"), "id")
    for connection in root.iterfind("junction/connection"):
        if connection.get("incomingRoad") in moved:
            connection.set("incomingRoad", moved[connection.get("incomingRoad")])
            _negate(connection.findall("laneLink"), "from")


def mirror(root: Element) -> None:
    """Swaps east and west, which turns right-hand traffic into left-hand."""
    for road in root.iterfind("road"):
        road.set("rule", "LHT")
        for geometry in road.iterfind("planView/geometry"):
            geometry.set("hdg", repr(math.pi - float(geometry.get("hdg"))))
            _negate([geometry], "x")
            _negate(list(geometry), "aV", "bV", "cV", "dV", "curvature", "curvStart", "curvEnd")
        _negate(road.findall("lanes/laneOffset"), *"abcd")
        _negate(road.findall("lanes//lane/link/*"), "id")
        for section in road.iterfind("lanes/laneSection"):
            for side in section.xpath("left | right"):
                _change_side(side)
            section[:] = [side for name in ("left", "center", "right") for side in section.findall(name)]
    _negate(root.findall("junction/connection/laneLink"), "from", "to")


def _share_a_line(road: Road, other: Road) -> bool:
    if abs(road.length - other.length) > SAME_LINE or len(road.sections) + len(other.sections) > 2:
        return False
    shares = np.linspace(0, 1, 5)
    here, there = (each.reference_line.at(shares * each.length).points for each in (road, other))
    return bool(np.abs(here - there[::-1]).max() < SAME_LINE)


def _change_side(side: Element) -> None:
    side.tag = "left" if side.tag == "right" else "right"
    side[:] = side.findall("lane")[::-1]
    _negate(list(side), "id")


def _negate(elements: list[Element], *names: str) -> None:
    for element in elements:
        for name in names:
            if (value := element.get(name)) and float(value):
                element.set(name, value[1:] if value.startswith("-") else f"-{value}")


def add(parent: Element, tag: str, **attributes: object) -> Element:
    texts = {name: f"{value:.9g}" if isinstance(value, float) else str(value) for name, value in attributes.items()}
    return etree.SubElement(parent, tag, texts)
