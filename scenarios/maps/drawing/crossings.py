"""Junctions whose arms meet at right angles: their connecting roads, lights and signs."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from scenariogeneration import xodr

from scenarios.maps.drawing.alignment import align, tangent_length
from scenarios.maps.drawing.plan import Bend, Profile
from scenarios.maps.drawing.streets import CROSSWALK_DEPTH, add_crosswalk, road_of

SIGNAL_TYPES = {"lights": "1000001", "stop": "206", "yield": "205"}
LINE_SETBACK = 0.5  # m from the junction, or from its crosswalk
POLE_SETBACK = 0.6  # m from the kerb


class Arm(NamedTuple):
    """A street's end at a junction."""

    road: xodr.Road
    profile: Profile
    length: float
    is_end: bool  # the street ends here, rather than starts
    mouth: complex
    inwards: complex  # a unit vector

    @property
    def contact(self) -> xodr.ContactPoint:
        return xodr.ContactPoint.end if self.is_end else xodr.ContactPoint.start

    @property
    def sign(self) -> int:
        """That of the ids of the lanes that lead in."""
        return -1 if self.is_end else 1

    def s_before(self, distance: float) -> float:
        return self.length - distance if self.is_end else distance


def connect(junction: xodr.Junction, arms: Sequence[Arm], road_ids: Iterator[int]) -> Iterator[xodr.Road]:
    """A connecting road for each way through. Left turns use the inner lanes, right turns the outer."""
    for source, target in permutations(arms, 2):
        turn = round(cmath.phase(-target.inwards / source.inwards) / (math.pi / 2))
        pairs = {
            1: [(1, 1)],
            0: [(lane, lane) for lane in range(1, source.profile.lanes + 1)],
            -1: [(source.profile.lanes, target.profile.lanes)],
        }[turn]
        has_right_turn = any(abs(arm.inwards - 1j * source.inwards) < 0.5 for arm in arms)
        for lane_in, lane_out in pairs:
            at_kerb = turn == -1 or (turn == 0 and not has_right_turn and lane_in == source.profile.lanes)
            road = _connecting_road(next(road_ids), junction.id, source, lane_in, target, lane_out, at_kerb)
            connection = xodr.Connection(source.road.id, road.id, xodr.ContactPoint.start)
            connection.add_lanelink(source.sign * lane_in, -1)
            junction.add_connection(connection)
            yield road


def _connecting_road(
    road_id: int, junction: int, source: Arm, lane_in: int, target: Arm, lane_out: int, at_kerb: bool
) -> xodr.Road:
    width = source.profile.lane_width
    start = source.mouth - 1j * source.inwards * width * (lane_in - 1)
    end = target.mouth + 1j * target.inwards * width * (lane_out - 1)
    ahead = (end - start) / source.inwards
    bends = []
    if abs(ahead.imag) > width:
        radius = min(ahead.real, abs(ahead.imag)) / tangent_length(math.pi / 2, 1.0)
        bends.append(Bend(start + ahead.real * source.inwards, radius))
    lane = xodr.Lane(xodr.LaneType.driving, width)
    lane.add_link("predecessor", source.sign * lane_in)
    lane.add_link("successor", -target.sign * lane_out)
    section = xodr.LaneSection(0, xodr.Lane(xodr.LaneType.none))
    section.add_right_lane(lane)
    if at_kerb and source.profile.sidewalk:
        section.add_right_lane(xodr.Lane(xodr.LaneType.sidewalk, source.profile.sidewalk))
    slower = min(source.profile, target.profile, key=lambda profile: profile.speed_kmh)
    road = road_of(road_id, align(start, bends, end), section, slower, junction)
    road.add_predecessor(xodr.ElementType.road, source.road.id, source.contact)
    road.add_successor(xodr.ElementType.road, target.road.id, target.contact)
    return road


def add_signals(control: str, arms: Sequence[Arm], signal_ids: Iterator[int]) -> list[list[int]]:
    """Returns the ids of the lights in each phase. Opposite arms share one."""
    phases: dict[bool, list[int]] = {}
    for arm in arms:
        is_stem = not any(abs(arm.inwards + other.inwards) < 0.5 for other in arms)
        if control != "lights" and not is_stem:
            continue
        setback = LINE_SETBACK
        if control == "lights":
            add_crosswalk(arm.road, arm.s_before(LINE_SETBACK + CROSSWALK_DEPTH / 2), arm.profile)
            setback += CROSSWALK_DEPTH + 2 * LINE_SETBACK
        signal_id = next(signal_ids)
        signal = xodr.Signal(
            s=arm.s_before(setback),
            t=arm.sign * (arm.profile.half_width + POLE_SETBACK),
            country="OpenDRIVE" if control == "lights" else "DE",
            Type=SIGNAL_TYPES[control],
            name=control,
            dynamic=xodr.Dynamic.yes if control == "lights" else xodr.Dynamic.no,
            orientation=xodr.Orientation.positive if arm.is_end else xodr.Orientation.negative,
        )
        signal.add_validity(*sorted((arm.sign, arm.sign * arm.profile.lanes)))
        arm.road.add_signal(signal)
        signal.id = signal_id  # only now: the library would renumber an id that another map has used
        if control == "lights":
            phases.setdefault(abs(arm.inwards.imag) > 0.5, []).append(signal_id)
    return [phases[axis] for axis in sorted(phases)]
