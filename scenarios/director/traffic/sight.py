"""Who can see what: a driver, through fog and past buildings and tall vehicles; and our car, for coming and going."""

import math

from numba import njit

from routes.wall_queries import in_sight
from routes.walls import Walls
from scenarios.director.traffic.records import Around, CarView, Record

EYE_SHARE = 0.8  # of a vehicle's height
TALL = 2.0  # m; a driver sees over, or through the windows of, anything lower
FOG_BRAKING = 4.0  # m/s² on which a driver counts, to stop in what they can see
NEVER_WITHIN = 60.0  # m of our car does anyone come or go, whatever hides them
VIEW_MARGIN = 4.0  # m, for the step that our car is about to take


@njit(cache=True)
def sees_place(vehicle: Record, x: float, y: float, z: float, around: Around) -> bool:
    """Whether neither fog nor a building hides this point."""
    if math.hypot(x - vehicle.x, y - vehicle.y) > around.visibility + vehicle.length / 2:
        return False
    eye = vehicle.z + EYE_SHARE * vehicle.height
    return len(around.walls.rows) == 0 or in_sight(around.walls, vehicle.x, vehicle.y, eye, x, y, z)


@njit(cache=True)
def sees_body(vehicle: Record, index: int, around: Around) -> bool:
    """Whether either end of a body is in the driver's sight."""
    bodies = around.bodies
    body = bodies[bodies[index].source]
    for end in (-0.5, 0.5):
        x, y = body.x + end * body.length * body.cos, body.y + end * body.length * body.sin
        hidden = not sees_place(vehicle, x, y, body.z + body.height, around)
        for other in around.tall:
            if hidden:
                break
            if other != vehicle.body and other != body.source and bodies[other].height >= body.height:
                hidden = abs(bodies[other].z - body.z) < TALL and _crosses(bodies[other], vehicle.x, vehicle.y, x, y)
        if not hidden:
            return True
    return False


@njit(cache=True)
def _crosses(body: Record, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Whether a line passes through a body's outline (separating axes)."""
    ax, ay, bx, by = x - body.x, y - body.y, to_x - body.x, to_y - body.y
    ax, ay = ax * body.cos + ay * body.sin, ay * body.cos - ax * body.sin
    bx, by = bx * body.cos + by * body.sin, by * body.cos - bx * body.sin
    return bool(
        abs(ax + bx) <= body.length + abs(bx - ax)
        and abs(ay + by) <= body.width + abs(by - ay)
        and 2 * abs(ax * by - ay * bx) <= body.length * abs(by - ay) + body.width * abs(bx - ax)
    )


@njit(cache=True)
def speed_in_fog(visibility: float, reaction: float, hardest: float) -> float:
    """The speed from which a driver stops, with a little to spare, in what they can see."""
    braking = min(FOG_BRAKING, 0.7 * hardest)
    return math.sqrt((braking * reaction) ** 2 + 2 * braking * 0.85 * visibility) - braking * reaction


@njit(cache=True)
def is_out_of_view(
    view: CarView, walls: Walls, car: tuple[float, float, float], x: float, y: float, top: float, length: float
) -> bool:
    """Whether our car, at this x, y and z, could see no part of something. Only range and buildings count."""
    radius = length / 2 + VIEW_MARGIN
    distance = math.hypot(x - car[0], y - car[1])
    if distance - radius > max(view.reach, NEVER_WITHIN):
        return True
    if distance - radius <= NEVER_WITHIN or len(walls.rows) == 0:
        return False
    ahead_x, ahead_y = (x - car[0]) / distance, (y - car[1]) / distance
    for aside in range(-math.ceil(2 * radius), math.ceil(2 * radius) + 1):
        to_x, to_y = x - radius * ahead_x - aside / 2 * ahead_y, y - radius * ahead_y + aside / 2 * ahead_x
        if in_sight(walls, car[0], car[1], car[2] + view.height, to_x, to_y, top):
            return False
    return True
