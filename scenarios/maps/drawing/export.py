"""A layout as OpenDRIVE text."""

import re
from collections import defaultdict
from itertools import count
from xml.etree import ElementTree

from scenariogeneration import xodr

from routes.geo import local_projection
from scenarios.maps.drawing.alignment import align
from scenarios.maps.drawing.crossings import Arm, add_signals, connect
from scenarios.maps.drawing.plan import Layout, Street
from scenarios.maps.drawing.streets import street_road

CORNER_SETBACK = 9.0  # m from the kerb of the crossing street to where an arm begins
DECIMALS = 10  # fewer than differ between machines, so that the files can be reproduced
FIRST_CONNECTING_ROAD, FIRST_JUNCTION, FIRST_SIGNAL = 100, 1000, 2000


def to_opendrive(layout: Layout) -> str:
    document = xodr.OpenDrive(layout.name, geo_reference=local_projection(layout.lat, layout.lon))
    arms: dict[complex, list[Arm]] = defaultdict(list)
    for road_id, street in enumerate(layout.streets, 1):
        (start, into_start), (end, into_end) = (_mouth(layout, street, is_end) for is_end in (False, True))
        alignment = align(start, street.bends, end)
        road = street_road(road_id, street, alignment)
        document.add_road(road)
        arms[street.start].append(Arm(road, street.profile, alignment.length, False, start, into_start))
        arms[street.end].append(Arm(road, street.profile, alignment.length, True, end, into_end))
    road_ids = count(max(FIRST_CONNECTING_ROAD, len(layout.streets) + 1))
    junction_ids, signal_ids = count(FIRST_JUNCTION), count(FIRST_SIGNAL)
    controls, phases = dict(layout.controls), {}
    for place, meeting in arms.items():
        if len(meeting) == 2:
            _join(*meeting)
            continue
        junction = xodr.Junction(f"({place.real:g}, {place.imag:g})", next(junction_ids))
        document.add_junction(junction)
        for arm in meeting:
            (arm.road.add_successor if arm.is_end else arm.road.add_predecessor)(xodr.ElementType.junction, junction.id)
        for road in connect(junction, meeting, road_ids):
            document.add_road(road)
        if place in controls:
            phases[junction.id] = add_signals(controls[place], meeting, signal_ids)
    root = document.get_element()
    _add_controllers(root, phases)
    return _reproducible_text(root)


def _mouth(layout: Layout, street: Street, is_end: bool) -> tuple[complex, complex]:
    """Where the street's own road stops short of a junction, and the direction into that."""
    corners = [street.start, *(bend.corner for bend in street.bends), street.end]
    place, before = (corners[-1], corners[-2]) if is_end else corners[:2]
    inwards = complex(place - before) / abs(place - before)
    widths = [other.profile.half_width for other in layout.streets if place in (other.start, other.end)]
    return place - inwards * (max(widths) + CORNER_SETBACK if len(widths) > 2 else 0.0), inwards


def _join(first: Arm, second: Arm) -> None:
    for arm, other in ((first, second), (second, first)):
        add = arm.road.add_successor if arm.is_end else arm.road.add_predecessor
        add(xodr.ElementType.road, other.road.id, other.contact)
        section = arm.road.lanes.lanesections[0]
        for lane in section.leftlanes + section.rightlanes:
            lane.add_link("successor" if arm.is_end else "predecessor", -arm.sign * other.sign * lane.lane_id)


def _add_controllers(root: ElementTree.Element, phases: dict[int, list[list[int]]]) -> None:
    """scenariogeneration has no class for these."""
    for junction in root.findall("junction"):
        for sequence, signals in enumerate(phases.get(int(junction.attrib["id"]), ())):
            attributes = {"id": f"{junction.attrib['id']}{sequence}", "sequence": str(sequence)}
            ElementTree.SubElement(junction, "controller", attributes)
            controller = ElementTree.Element("controller", attributes)
            controller.extend([ElementTree.Element("control", signalId=str(signal)) for signal in signals])
            root.insert(1 + len(root.findall("road")) + len(root.findall("controller")), controller)


def _reproducible_text(root: ElementTree.Element) -> str:
    root[0].attrib.pop("date", None)
    for number, element in enumerate(root.iter("object")):
        element.set("id", str(number))
    for element in root.iter():
        for name, value in element.items():
            if re.fullmatch(r"-?\d+(\.\d+(e-?\d+)?|e-?\d+)", value):
                element.set(name, repr(round(float(value), DECIMALS) + 0.0))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
