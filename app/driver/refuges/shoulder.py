"""Who else is using the strip that the car is about to cross into."""

import math

from app.driver.situation import Situation
from controllers.gaps import clear_ahead, clear_behind, in_strip
from controllers.pulling_over import Entry

ONCOMING_REACH = 40.0  # m


def nobody_comes(now: Situation, entry: Entry, time_left: float) -> bool:
    s = now.course.s
    edge = now.course.half_width_at(s)
    beyond = abs(entry.offset) + now.half_width - edge
    strip = in_strip(now.followers(), math.copysign(edge + beyond / 2, entry.offset), beyond / 2)
    moving = [other for other in strip if other.moving and abs(other.offset) > edge - other.half_width / 2]
    return (
        not any(other.along < 0 and s < other.s < s + ONCOMING_REACH for other in moving)
        and clear_behind(moving, s, min(now.speed, entry.speed) / 2, now.vehicle, time_left)
        and clear_ahead(moving, s, now.speed, now.braking, now.vehicle)
    )
