"""A street's lanes, marks and crosswalks."""

import math

from scenariogeneration import xodr

from routes.geometry import LEFT, RIGHT
from scenarios.maps.drawing.alignment import Alignment
from scenarios.maps.drawing.plan import Bay, Profile, Street

BAY_WIDTH = 2.8  # m
BAY_TAPER = 8.0  # m
CROSSWALK_DEPTH = 3.0  # m
LINE_WIDTH = 0.15  # m
BLIND_RADIUS = 105.0  # m; on a country road, tighter bends get a solid centre line


def street_road(road_id: int, street: Street, alignment: Alignment) -> xodr.Road:
    profile = street.profile
    section = xodr.LaneSection(0, _centre_lane(profile, alignment))
    for side, add in ((LEFT, section.add_left_lane), (RIGHT, section.add_right_lane)):
        for lane in _half(profile, [bay for bay in street.bays if bay.side == side]):
            add(lane)
    road = road_of(road_id, alignment, section, profile)
    for s in street.crosswalks:
        add_crosswalk(road, s, profile)
    for side, first, last, front, depth, height in street.houses:
        s, t, size = (first + last) / 2, side * (front + depth / 2), {"length": last - first, "width": depth}
        road.add_object(xodr.Object(s, t, xodr.ObjectType.building, hdg=0, height=height, **size))
    return road


def road_of(
    road_id: int, alignment: Alignment, section: xodr.LaneSection, profile: Profile, junction: int = -1
) -> xodr.Road:
    lanes = xodr.Lanes()
    lanes.add_lanesection(section)
    road = xodr.Road(road_id, alignment.plan_view, lanes, road_type=junction)
    road.add_type(xodr.RoadType[profile.road_type], speed=profile.speed_kmh, speed_unit="km/h")
    return road


def add_crosswalk(road: xodr.Road, s: float, profile: Profile) -> None:
    # As in CARLA's towns, the object is turned across the road and its outline is closed.
    half_length, half_depth = profile.half_width, CROSSWALK_DEPTH / 2
    crosswalk = xodr.Object(
        s, 0, xodr.ObjectType.crosswalk, hdg=math.pi / 2, length=2 * half_length, width=CROSSWALK_DEPTH, height=0
    )
    outline = xodr.Outline()
    for u, v in ((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)):
        outline.add_corner(xodr.CornerLocal(u * half_length, v * half_depth, 0, 0))
    crosswalk.add_outline(outline)
    road.add_object(crosswalk)


def _mark(broken: bool, crossable: bool, start: float = 0.0) -> xodr.RoadMark:
    kind = xodr.RoadMarkType.broken if broken else xodr.RoadMarkType.solid
    rule = xodr.LaneChange.both if crossable else xodr.LaneChange.none
    return xodr.RoadMark(kind, LINE_WIDTH, soffset=start, laneChange=rule)


def _centre_lane(profile: Profile, alignment: Alignment) -> xodr.Lane:
    lane = xodr.Lane(xodr.LaneType.none)
    if not profile.median:
        lane.add_roadmark(_mark(profile.lanes == 1, profile.lanes == 1))
    for first, last, radius in alignment.bends:
        if profile.road_type == "rural" and radius < BLIND_RADIUS:
            lane.add_roadmark(_mark(False, False, first))
            lane.add_roadmark(_mark(True, True, last))
    return lane


def _half(profile: Profile, bays: list[Bay]) -> list[xodr.Lane]:
    lanes = []
    if profile.median:
        lanes.append(xodr.Lane(xodr.LaneType.median, profile.median))
        lanes[-1].add_roadmark(_mark(False, False))
    for number in range(1, profile.lanes + 1):
        lanes.append(xodr.Lane(xodr.LaneType.driving, profile.lane_width))
        lanes[-1].add_roadmark(_mark(number < profile.lanes, number < profile.lanes))
    if profile.hard_shoulder:
        lanes.append(xodr.Lane(xodr.LaneType.stop, profile.hard_shoulder))
    if bays:
        lanes.append(_bay_lane(bays, xodr.LaneType.parking if profile.sidewalk else xodr.LaneType.shoulder))
    if profile.sidewalk:
        lanes.append(xodr.Lane(xodr.LaneType.sidewalk, profile.sidewalk))
    return lanes


def _bay_lane(bays: list[Bay], lane_type: xodr.LaneType) -> xodr.Lane:
    """One lane, with no width between its bays."""
    lane = xodr.Lane(lane_type, 0)
    c, d = 3 * BAY_WIDTH / BAY_TAPER**2, -2 * BAY_WIDTH / BAY_TAPER**3
    for _, first, last in sorted(bays):
        lane.add_lane_width(0, 0, c, d, first - BAY_TAPER)
        lane.add_lane_width(BAY_WIDTH, soffset=first)
        lane.add_lane_width(BAY_WIDTH, 0, -c, -d, last)
        lane.add_lane_width(0, soffset=last + BAY_TAPER)
    return lane
