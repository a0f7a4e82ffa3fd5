"""One track's motion: a Kalman filter on distance, speed and acceleration along its heading, and gains across it."""

import math

from numba import njit

from routes.geometry import Floats
from sensors.road_users import ACCELERATION, SPEED, TRACK_COLUMNS, YAW, X, Y

# A row holds a track's public columns, and then these. The six are the covariance of distance, speed and acceleration.
YAW_RATE, HITS, DOUBT, SHOULD_BE_SEEN_FOR, SS, SV, SA, VV, VA, AA = range(TRACK_COLUMNS, TRACK_COLUMNS + 10)
ROW_SIZE = AA + 1

JERK = 0.8  # m/s² per √s
POSITION_WALK = 0.15  # m per √s
SURPRISE = 3.5  # σ; a speed so far off means a manoeuvre
SIDEWAYS_LAG, YAW_LAG, YAW_RATE_LAG = 0.15, 0.15, 0.5  # s
SHARP_TURN = 0.25  # rad in one step; taken as it comes, since a pedestrian can turn on the spot
COASTING_MEMORY = 1.0  # s in which an unseen track's acceleration and turn fade


@njit(cache=True)
def predict(track: Floats, dt: float, seen_lately: bool) -> None:
    if not seen_lately:
        track[ACCELERATION] *= math.exp(-dt / COASTING_MEMORY)
        track[YAW_RATE] *= math.exp(-dt / COASTING_MEMORY)
    gain = track[ACCELERATION] * dt
    if track[SPEED] >= 0 > track[SPEED] + gain:  # braking ends at standstill
        gain, track[ACCELERATION] = -track[SPEED], 0.0
    distance, yaw = (track[SPEED] + gain / 2) * dt, track[YAW] + track[YAW_RATE] * dt / 2
    track[X] += distance * math.cos(yaw)
    track[Y] += distance * math.sin(yaw)
    track[YAW] += track[YAW_RATE] * dt
    track[SPEED] += gain

    half = dt * dt / 2
    sv, sa = track[SV] + dt * track[VV] + half * track[VA], track[SA] + dt * track[VA] + half * track[AA]
    track[SS] += dt * (track[SV] + sv) + half * (track[SA] + sa) + POSITION_WALK**2 * dt
    track[SV], track[SA] = sv + dt * sa, sa
    track[VV] += dt * (2 * track[VA] + dt * track[AA])
    track[VA] += dt * track[AA]
    track[AA] += JERK**2 * dt


@njit(cache=True)
def _correct(track: Floats, shared: tuple[float, float, float], variance: float, residual: float) -> None:
    s, v, a = shared
    track[X] += s / variance * residual * math.cos(track[YAW])
    track[Y] += s / variance * residual * math.sin(track[YAW])
    track[SPEED] += v / variance * residual
    track[ACCELERATION] += a / variance * residual
    track[SS] -= s * s / variance
    track[SV] -= s * v / variance
    track[SA] -= s * a / variance
    track[VV] -= v * v / variance
    track[VA] -= v * a / variance
    track[AA] -= a * a / variance


@njit(cache=True)
def observe_position(track: Floats, x: float, y: float, sigma: float, dt: float) -> None:
    cos, sin = math.cos(track[YAW]), math.sin(track[YAW])
    along, across = (x - track[X]) * cos + (y - track[Y]) * sin, (y - track[Y]) * cos - (x - track[X]) * sin
    share = max(1 - math.exp(-dt / SIDEWAYS_LAG), 1 / track[HITS])
    track[X] -= share * across * sin
    track[Y] += share * across * cos
    if along**2 > SURPRISE**2 * (track[SS] + sigma**2):
        track[SS] += along**2 / 4
    _correct(track, (track[SS], track[SV], track[SA]), track[SS] + sigma**2, along)


@njit(cache=True)
def observe_speed(track: Floats, speed: float, sigma: float) -> None:
    residual = speed - track[SPEED]
    if residual**2 > SURPRISE**2 * (track[VV] + sigma**2):
        # A small surprise is hard braking or pulling away. A large one is a step, as when someone starts to walk.
        change = min(abs(residual), 0.6)
        track[VV] += residual**2
        track[VA] += 3 * change**2
        track[AA] += (6 * change) ** 2
    _correct(track, (track[SV], track[VV], track[VA]), track[VV] + sigma**2, residual)


@njit(cache=True)
def observe_yaw(track: Floats, yaw: float, sigma: float, dt: float) -> None:
    residual = (yaw - track[YAW] + math.pi) % math.tau - math.pi
    if abs(residual) > SHARP_TURN + SURPRISE * sigma:
        track[YAW], track[YAW_RATE] = yaw, 0.0
        return
    turning = abs(residual) > SURPRISE * sigma
    share = 1 - math.exp(-dt / YAW_LAG)
    track[YAW] += residual * max(share if not turning else 0.7, 1 / track[HITS])
    track[YAW_RATE] += residual * share / YAW_RATE_LAG


@njit(cache=True)
def turn_round(track: Floats) -> None:
    """The same motion, told with the opposite heading."""
    track[YAW] += math.pi
    track[SPEED], track[ACCELERATION] = -track[SPEED], -track[ACCELERATION]
