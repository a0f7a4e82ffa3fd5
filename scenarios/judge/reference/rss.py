"""The safe distances of Responsibility-Sensitive Safety (Shalev-Shwartz, Shammah and Shashua, 2017)."""

from typing import NamedTuple


class Parameters(NamedTuple):
    response_time: float  # s, of the car that is judged
    others_response_time: float
    acceleration: float  # m/s², the most that anyone gains during their response time
    least_braking: float  # which whoever must respond then brakes at
    most_braking: float  # which a car ahead may brake at
    right_way_braking: float  # which is enough of a car in its own lane that meets one in the wrong lane
    lateral_acceleration: float
    lateral_braking: float
    lateral_margin: float  # m


# The starting values that Intel's ad-rss-lib suggests. They are not normative.
INTEL = Parameters(1.0, 2.0, 3.5, 4.0, 8.0, 3.0, 0.2, 0.8, 0.1)


def same_direction(rear_speed: float, front_speed: float, parameters: Parameters = INTEL) -> float:
    """The gap, in m, that the judged car needs behind another."""
    rear = _reach(rear_speed, parameters.response_time, parameters.acceleration, parameters.least_braking)
    return max(0.0, rear - front_speed**2 / (2 * parameters.most_braking))


def opposite(speed: float, others_speed: float, parameters: Parameters = INTEL, right_way: bool = True) -> float:
    """The gap needed head-on; both speeds are positive. `right_way`: the lane is the judged car's, not the other's."""
    gentle, firm = parameters.right_way_braking, parameters.least_braking
    braking, others_braking = (gentle, firm) if right_way else (firm, gentle)
    own = _reach(speed, parameters.response_time, parameters.acceleration, braking)
    return own + _reach(others_speed, parameters.others_response_time, parameters.acceleration, others_braking)


def lateral(speed: float, others_speed: float, parameters: Parameters = INTEL) -> float:
    """The gap needed side by side. Each speed is sideways, towards the other car; negative is away from it."""
    limits = parameters.lateral_acceleration, parameters.lateral_braking
    own = _reach(speed, parameters.response_time, *limits)
    others = _reach(others_speed, parameters.others_response_time, *limits)
    return max(0.0, parameters.lateral_margin + own + others)


def _reach(speed: float, response_time: float, acceleration: float, braking: float) -> float:
    """Metres covered by speeding up for the response time and then braking. One still moving away need not brake."""
    then = speed + acceleration * response_time
    return (speed + then) / 2 * response_time + max(then, 0.0) ** 2 / (2 * braking)
