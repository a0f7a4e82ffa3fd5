"""What each sensor tells a bank of Kalman filters."""

import math

from numba import njit

from routes.geometry import Floats
from sensors.localisation.kalman import (
    GNSS_GATE,
    GYRO_BIAS,
    LANE_GATE,
    SPEED,
    WANDER_X,
    WANDER_Y,
    WHEEL_SCALE,
    YAW,
    X,
    Y,
    correct,
    variance_of,
    widen,
)

HARMLESS_GNSS_ERROR = 0.055  # m; counted as one more σ when a fix is judged, so that centimetres raise no alarm
BEND_DOUBT = 0.5  # m; how well the map's curvature is placed along the lane


@njit(cache=True)
def apply_wheel_speed(means: Floats, covariances: Floats, speed: float, sigma: float) -> None:
    for k in range(len(means)):
        mean = means[k]
        # The estimated speed is noisy itself. At a crawl that noise would be taken for an error of scale.
        by_scale = mean[SPEED] if abs(speed) > 50 * sigma else 0.0
        row = ((SPEED, WHEEL_SCALE, X), (mean[WHEEL_SCALE], by_scale, 0.0))
        correct(mean, covariances[k], row, speed - mean[SPEED] * mean[WHEEL_SCALE], sigma**2)


@njit(cache=True)
def apply_gyro_bias(means: Floats, covariances: Floats, bias: float, sigma: float) -> None:
    for k in range(len(means)):
        correct(means[k], covariances[k], ((GYRO_BIAS, X, X), (1.0, 0.0, 0.0)), bias - means[k, GYRO_BIAS], sigma**2)


@njit(cache=True)
def judge_fix(means: Floats, covariances: Floats, x: float, y: float, sigma: float) -> tuple[float, float]:
    """How far a fix lies from the filter that it fits worst: in σ (Mahalanobis), and in metres."""
    worst, metres, noise = 0.0, 0.0, sigma**2 + HARMLESS_GNSS_ERROR**2
    for k in range(len(means)):
        mean, covariance = means[k], covariances[k]
        dx, dy = x - mean[X] - mean[WANDER_X], y - mean[Y] - mean[WANDER_Y]
        xx = variance_of(covariance, ((X, WANDER_X, X), (1.0, 1.0, 0.0))) + noise
        yy = variance_of(covariance, ((Y, WANDER_Y, X), (1.0, 1.0, 0.0))) + noise
        xy = covariance[X, Y] + covariance[X, WANDER_Y] + covariance[WANDER_X, Y] + covariance[WANDER_X, WANDER_Y]
        sigmas = math.sqrt(abs((dx * dx * yy - 2 * dx * dy * xy + dy * dy * xx) / (xx * yy - xy * xy)))
        if sigmas > worst:
            worst, metres = sigmas, math.hypot(dx, dy)
    return worst, metres


@njit(cache=True)
def apply_fix(means: Floats, covariances: Floats, x: float, y: float, sigma: float) -> None:
    """Only the first filter gets it."""
    mean, covariance = means[0], covariances[0]
    for position, wander, measured in ((X, WANDER_X, x), (Y, WANDER_Y, y)):
        row = ((position, wander, X), (1.0, 1.0, 0.0))
        residual = measured - mean[position] - mean[wander]
        if residual**2 > GNSS_GATE**2 * (variance_of(covariance, row) + sigma**2):
            covariance[position, position] += residual**2  # a step in position must not bend the heading
        correct(mean, covariance, row, residual, sigma**2)


@njit(cache=True)
def apply_lane(
    means: Floats,
    covariances: Floats,
    seen: tuple[float, float, float],
    mapped: tuple[float, float, float, float],
    sigmas: tuple[float, float],
    insist_from: int,
) -> bool:
    """Lays a point of the lane's centre as seen (ahead, left, heading) on the map's (x, y, heading, curvature).

    Filters from `insist_from` on take it however badly it fits. Returns whether all filters took it.
    """
    ahead, left, seen_heading = seen
    lane_x, lane_y, lane_heading, curvature = mapped
    cos, sin = math.cos(lane_heading), math.sin(lane_heading)
    all_took_it = True
    for k in range(len(means)):
        mean, covariance = means[k], covariances[k]
        for is_heading in (False, True):
            reach_x = ahead * math.cos(mean[YAW]) - left * math.sin(mean[YAW])
            reach_y = ahead * math.sin(mean[YAW]) + left * math.cos(mean[YAW])
            dx, dy = mean[X] + reach_x - lane_x, mean[Y] + reach_y - lane_y
            along = dx * cos + dy * sin
            along_variance = variance_of(covariance, ((X, Y, X), (cos, sin, 0.0)))
            if is_heading:  # in a bend this also tells how far along the lane the car is
                row = ((X, Y, YAW), (-curvature * cos, -curvature * sin, 1.0))
                turn = lane_heading + curvature * along - seen_heading - mean[YAW]
                residual = (turn + math.pi) % math.tau - math.pi
                noise = sigmas[1] ** 2 + curvature**2 * (BEND_DOUBT**2 + 4 * along_variance)
            else:
                row = ((X, Y, YAW), (-sin, cos, reach_x * cos + reach_y * sin))
                residual = curvature * along**2 / 2 - (dy * cos - dx * sin)
                noise = sigmas[0] ** 2 + (curvature * along_variance) ** 2
            if residual**2 > LANE_GATE**2 * (variance_of(covariance, row) + noise):
                if k < insist_from:
                    all_took_it = all_took_it and is_heading
                    break
                if is_heading:
                    covariance[YAW, YAW] += residual**2
                else:
                    widen(covariance, -sin, cos, residual**2)
            correct(mean, covariance, row, residual, noise)
    return all_took_it
