"""Solid actors meet without bouncing: they lose their closing speed and are kept apart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from numba import njit

from routes.geometry import Floats, box_separation
from sensors.road_users import HEIGHT, LENGTH, WIDTH, YAW, X, Y, Z
from worlds.server.actor import Actor, Mover
from worlds.server.scenery import Scenery
from worlds.server.wire import Vector

OVERLAP_LEFT = 0.002  # m, so that a contact lasts and is reported in every frame, as in CARLA


class Contact(NamedTuple):
    actor: Actor
    other: Actor
    impulse: Vector  # on `actor`


def collide(solids: Sequence[Actor], rows: Floats, scenery: Scenery) -> list[Contact]:
    """Settles each contact of an actor that can move, and lists it from both sides, once for each pair.

    `rows` are those of `solids`, and then those of the scenery.
    """
    impulses: dict[tuple[Actor, Actor], Vector] = {}
    for first, actor in enumerate(solids):
        if isinstance(actor, Mover) and actor.ground_impulse:
            impulses[actor, scenery.ground] = (0.0, 0.0, actor.ground_impulse)
        second = -1
        while actor.inverse_mass and (second := next_overlap(rows, first, second + 1)) >= 0:
            other = solids[second] if second < len(solids) else scenery.obstacle
            if (second > first or not other.inverse_mass) and other.parent is not actor:
                impulses.setdefault((actor, other), _part(actor, other, rows[first], rows[second]))
                rows[first] = actor.row()
    return [
        contact
        for (actor, other), (x, y, z) in impulses.items()
        for contact in (Contact(actor, other, (x, y, z)), Contact(other, actor, (-x, -y, -z)))
    ]


@njit(cache=True)
def next_overlap(rows: Floats, own: int, first: int) -> int:
    """The first row from `first` on whose box overlaps that of row `own`, or -1."""
    box = (rows[own, X], rows[own, Y], rows[own, YAW], rows[own, LENGTH], rows[own, WIDTH])
    for row in range(first, len(rows)):
        other = (rows[row, X], rows[row, Y], rows[row, YAW], rows[row, LENGTH], rows[row, WIDTH])
        near = (other[0] - box[0]) ** 2 + (other[1] - box[1]) ** 2 <= (box[3] + box[4] + other[3] + other[4]) ** 2 / 4
        level = -rows[row, HEIGHT] < rows[row, Z] - rows[own, Z] < rows[own, HEIGHT]
        if row != own and near and level and box_separation(box, other) <= 0:
            return row
    return -1


def _part(actor: Actor, other: Actor, own_row: Floats, other_row: Floats) -> Vector:
    depth, angle = min(_overlap_along(row[YAW] + turn * math.pi / 2, own_row, other_row)
                       for row in (own_row, other_row) for turn in range(4))  # fmt: skip
    away_x, away_y = math.cos(angle), -math.sin(angle)
    give = actor.inverse_mass + other.inverse_mass
    closing = (other.velocity[0] - actor.velocity[0]) * away_x + (other.velocity[1] - actor.velocity[1]) * away_y
    impulse = max(closing, 0.0) / give
    for each, sign in ((actor, 1), (other, -1)):
        each.push((sign * impulse * away_x, sign * impulse * away_y, 0.0))
        shift, (x, y, *_) = sign * max(depth - OVERLAP_LEFT, 0.0) * each.inverse_mass / give, each.transform
        each.transform = each.transform._replace(x=x + shift * away_x, y=y + shift * away_y)
    return impulse * away_x, impulse * away_y, 0.0


def _overlap_along(angle: float, own: Floats, other: Floats) -> tuple[float, float]:
    """How far `own` must move in this direction to be clear of `other`, and the direction."""
    reach = sum(
        row[LENGTH] * abs(math.cos(row[YAW] - angle)) + row[WIDTH] * abs(math.sin(row[YAW] - angle))
        for row in (own, other)
    )
    return float(reach / 2 - (own[X] - other[X]) * math.cos(angle) - (own[Y] - other[Y]) * math.sin(angle)), angle
