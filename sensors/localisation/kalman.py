"""An extended Kalman filter for the car's pose. Each function takes a bank of filters, a row of `means` each."""

import math

import numpy as np
from numba import njit

from routes.geometry import Floats

# SIDE_SLIP is the rear tyres' slip angle per m/s² sideways. TILT is what gravity adds to the forward accelerometer.
# WANDER is the slow part of the GNSS error.
X, Y, YAW, SPEED, GYRO_BIAS, SIDE_SLIP, WHEEL_SCALE, TILT, WANDER_X, WANDER_Y = range(10)
STATES = 10

# Random walks, per √s.
POSITION_WALK = 0.004  # m
POSITION_WALK_PER_SPEED = 0.001
SPEED_WALK = 0.05  # m/s
GYRO_BIAS_WALK = 1e-4  # rad/s
SIDE_SLIP_WALK = 1e-4
WHEEL_SCALE_WALK = 2e-5
TILT_WALK = 0.08  # m/s²

STANDING = 0.01  # m/s
LANE_GATE = 4.5  # σ
GNSS_GATE = 4.0  # σ


@njit(cache=True)
def predict(
    means: Floats,
    covariances: Floats,
    dt: float,
    motion: tuple[float, float, float],
    doubts: tuple[float, float, float, float],
    rear_arm: float,
    wander: tuple[float, float],
) -> None:
    """`motion` is the gyro and the two accelerometers, as means over `dt`.

    `doubts` are further random walks of the heading, the speed, the sideways position and the gyro's bias.
    """
    gyro, forward, left = motion
    yaw_walk, speed_walk, side_walk, bias_walk = doubts
    kept = math.exp(-dt / wander[1])
    for k in range(len(means)):
        mean, covariance = means[k], covariances[k]
        yaw_rate, slip_gain = gyro - mean[GYRO_BIAS], mean[SIDE_SLIP]
        rolling = 1.0 if abs(mean[SPEED]) > STANDING else 0.0
        # The centre lies ahead of the rear axle, so in a tight turn it moves inwards of the heading.
        sideways = (rear_arm * yaw_rate - slip_gain * abs(mean[SPEED]) * left) * rolling
        gain = (forward - mean[TILT] + yaw_rate * sideways) * dt
        speed, yaw = (mean[SPEED] + gain / 2) * rolling, mean[YAW] + yaw_rate * rolling * dt / 2
        cos, sin = math.cos(yaw), math.sin(yaw)
        dx, dy = (speed * cos - sideways * sin) * dt, (speed * sin + sideways * cos) * dt
        mean[X] += dx
        mean[Y] += dy
        mean[YAW] += yaw_rate * rolling * dt
        mean[SPEED] += gain
        mean[WANDER_X] *= kept
        mean[WANDER_Y] *= kept

        # F P Fᵀ, as the few row operations that make up F, applied to the rows and then to the columns.
        for _ in range(2):
            for j in range(STATES):
                bias = covariance[GYRO_BIAS, j] * rolling
                along = covariance[SPEED, j] * dt
                across = -(covariance[SIDE_SLIP, j] * abs(speed) * left + bias * rear_arm) * dt
                covariance[X, j] += -dy * covariance[YAW, j] + cos * along - sin * across
                covariance[Y, j] += dx * covariance[YAW, j] + sin * along + cos * across
                covariance[YAW, j] -= bias * dt
                covariance[SPEED, j] -= covariance[TILT, j] * dt
                covariance[WANDER_X, j] *= kept
                covariance[WANDER_Y, j] *= kept
            for i in range(STATES):
                for j in range(i):
                    covariance[i, j], covariance[j, i] = covariance[j, i], covariance[i, j]

        walk = (POSITION_WALK * rolling + POSITION_WALK_PER_SPEED * abs(speed)) ** 2 * dt
        widen(covariance, cos, sin, walk)
        widen(covariance, -sin, cos, walk + side_walk**2 * dt)
        covariance[YAW, YAW] += yaw_walk**2 * dt * rolling
        covariance[SPEED, SPEED] += (SPEED_WALK**2 + speed_walk**2) * dt
        covariance[GYRO_BIAS, GYRO_BIAS] += (GYRO_BIAS_WALK**2 + bias_walk**2) * dt
        covariance[SIDE_SLIP, SIDE_SLIP] += (SIDE_SLIP_WALK * left) ** 2 * dt
        covariance[WHEEL_SCALE, WHEEL_SCALE] += WHEEL_SCALE_WALK**2 * dt
        covariance[TILT, TILT] += TILT_WALK**2 * dt
        for state in (WANDER_X, WANDER_Y):
            covariance[state, state] += wander[0] ** 2 * (1 - kept * kept)


@njit(cache=True)
def widen(covariance: Floats, cos: float, sin: float, variance: float) -> None:
    """Adds to the position's variance in one direction."""
    covariance[X, X] += variance * cos * cos
    covariance[Y, Y] += variance * sin * sin
    covariance[X, Y] += variance * cos * sin
    covariance[Y, X] += variance * cos * sin


# A measurement depends on three states at most: their indices, and its derivative by each.
Row = tuple[tuple[int, int, int], tuple[float, float, float]]


@njit(cache=True)
def variance_of(covariance: Floats, row: Row) -> float:
    states, slopes = row
    total = 0.0
    for i in range(3):
        for j in range(3):
            total += slopes[i] * slopes[j] * covariance[states[i], states[j]]
    return total


@njit(cache=True)
def correct(mean: Floats, covariance: Floats, row: Row, residual: float, noise_variance: float) -> None:
    """The update for one scalar measurement."""
    (a, b, c), (by_a, by_b, by_c) = row
    weight = 1 / (variance_of(covariance, row) + noise_variance)
    shared = np.empty(STATES)
    for i in range(STATES):
        shared[i] = covariance[a, i] * by_a + covariance[b, i] * by_b + covariance[c, i] * by_c
    for i in range(STATES):
        mean[i] += shared[i] * weight * residual
        for j in range(STATES):
            covariance[i, j] -= shared[i] * shared[j] * weight
