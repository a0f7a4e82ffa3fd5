"""The competent and careful driver of UN Regulation 157 (Annex 4, Appendix 3), who brakes and never steers."""

import math

GRAVITY = 9.81

WANDERING = 0.375  # m from the lane's centre, within which another car is no danger yet
CUT_IN_TRAVEL = 0.72  # m further sideways, by which a cut-in is perceived
CUT_IN_TTC = 2.0  # s, under which a cut-in is critical
NOTICED_BRAKING = 5.0  # m/s², over which a leader's braking is a danger

PERCEPTION_TIME = 0.4  # s
REACTION_TIME = 0.75  # s from then until the brake bites
COASTING = 0.4  # m/s², with the foot off the throttle during the reaction
JERK = 12.65  # m/s³, which reaches the peak in 0.6 s
PEAK_BRAKING = 0.774 * GRAVITY  # m/s²


def braking(speed: float, elapsed: float, grip: float = 1.0, coasting: bool = True) -> tuple[float, float]:
    """The distance covered and the speed left, `elapsed` seconds after the danger could first be seen.

    `grip` is the tyres' coefficient of friction, as the weather gives it.
    """
    peak = min(PEAK_BRAKING, grip * GRAVITY)
    slowing = min(COASTING, peak) if coasting else 0.0
    phases = (  # how long, the deceleration at its start, and how fast that rises
        (PERCEPTION_TIME, 0.0, 0.0),
        (REACTION_TIME, slowing, 0.0),
        ((peak - slowing) / JERK, slowing, JERK),
        (math.inf, peak, 0.0),
    )
    distance = 0.0
    for duration, deceleration, jerk in phases:
        to_stand = _time_to_stand(speed, deceleration, jerk)
        t = max(0.0, min(duration, elapsed, to_stand))
        distance += speed * t - deceleration * t**2 / 2 - jerk * t**3 / 6
        if t == to_stand:
            return distance, 0.0
        speed -= deceleration * t + jerk * t**2 / 2
        elapsed -= t
    return distance, speed


def stopping_distance(speed: float, grip: float = 1.0, coasting: bool = True) -> float:
    """Metres from where the danger could first be seen to standstill."""
    return braking(speed, math.inf, grip, coasting)[0]


def _time_to_stand(speed: float, deceleration: float, jerk: float) -> float:
    if speed <= 0:
        return 0.0
    mean_deceleration = (deceleration + math.sqrt(deceleration**2 + 2 * jerk * speed)) / 2
    return speed / mean_deceleration if mean_deceleration else math.inf
