"""A dynamic single-track model with saturating tyres, sound down to standstill.

Slip angles divide by the speed, so the sideways equations grow stiff as the car slows. They are stepped by backward
Euler on the tyres' secant stiffness, which stays stable and tends to the kinematic model by itself.
"""

import cmath
import math

import numpy as np
from numba import njit

from routes.geometry import Floats

X, Y, YAW, FORWARD, LEFTWARD, YAW_RATE, STEER, THROTTLE, BRAKE, FORWARD_ACCELERATION, LEFT_ACCELERATION = range(11)
STATE_SIZE = 11
MASS, INERTIA, WHEELBASE, DRIVE_FORCE, POWER, BRAKE_FORCE, STEER_RATE, THROTTLE_LAG, BRAKE_LAG, STEER_LAG = range(10)
FRONT_TYRES, REAR_TYRES, AIR = range(10, 13)

GRAVITY = 9.81
ROLLING_RESISTANCE = 0.012  # share of the weight
DRAG = 0.4  # N per (m/s)²
FRONT_STIFFNESS = 12.0  # side force per radian of slip, in axle loads
REAR_STIFFNESS = 15.0  # more than in front, so the car understeers
FRONT_GRIP = 0.9  # share of the rear's side grip, so at the limit the car slides wide and does not spin
SIDE_GRIP_KEPT = 0.3  # the least share of grip that anti-lock brakes and traction control leave for steering
CREEP = 1e-3  # m/s; stands in for zero where the speed divides
MAX_SUBSTEP = 0.01


def parameters(
    mass: float,
    length: float,
    width: float,
    wheelbase: float,
    forces: tuple[float, float, float] = (0.0, 0.0, 0.0),
    actuators: tuple[float, float, float, float] = (math.inf, 0.0, 0.0, 0.0),
    stiffnesses: tuple[float, float] = (FRONT_STIFFNESS, REAR_STIFFNESS),
    drag: float = DRAG,
) -> Floats:
    """The `car` of the functions here. By default it has no motor of its own, and steers at once."""
    return np.array((mass, mass * (length**2 + width**2) / 12, wheelbase, *forces, *actuators, *stiffnesses, drag))


@njit(cache=True)
def advance(
    state: Floats,
    car: Floats,
    throttle: float,
    brake: float,
    steer_angle: float,
    grip: float,
    duration: float,
    climb: float = 0.0,
) -> None:
    """Moves on a car whose motor has no gears. A negative throttle drives backwards.

    `climb` is the sine of the slope, uphill positive. The accelerations are means over `duration`.
    """
    substeps = substeps_in(duration)
    dt = duration / substeps
    forward_sum = left_sum = 0.0
    for _ in range(substeps):
        state[THROTTLE] += (throttle - state[THROTTLE]) * _share_closed(dt, car[THROTTLE_LAG])
        state[BRAKE] += (brake - state[BRAKE]) * _share_closed(dt, car[BRAKE_LAG])
        drive = min(car[DRIVE_FORCE], car[POWER] / max(abs(state[FORWARD]), CREEP)) * state[THROTTLE]
        forward, left = roll(state, car, drive, car[BRAKE_FORCE] * state[BRAKE], steer_angle, grip, climb, dt)
        forward_sum += forward
        left_sum += left
    close_step(state, forward_sum, left_sum, duration)


@njit(cache=True)
def substeps_in(duration: float) -> int:
    return max(math.ceil(duration / MAX_SUBSTEP - 1e-9), 1)


@njit(cache=True)
def roll(
    state: Floats, car: Floats, drive: float, braking: float, steer_angle: float, grip: float, climb: float, dt: float
) -> tuple[float, float]:
    """One substep under these forces. Gives the velocity gained forwards and to the left."""
    turn = (steer_angle - state[STEER]) * _share_closed(dt, car[STEER_LAG])
    state[STEER] += _at_most(turn, car[STEER_RATE] * dt)

    forward, leftward = state[FORWARD], state[LEFTWARD]
    _apply_tyre_forces(state, car, drive, braking, grip, climb, dt)
    gained_forward = state[FORWARD] - forward - state[YAW_RATE] * state[LEFTWARD] * dt
    gained_left = state[LEFTWARD] - leftward + state[YAW_RATE] * state[FORWARD] * dt

    yaw = state[YAW] + state[YAW_RATE] * dt / 2
    forward, leftward = (forward + state[FORWARD]) / 2, (leftward + state[LEFTWARD]) / 2
    state[X] += (forward * math.cos(yaw) - leftward * math.sin(yaw)) * dt
    state[Y] += (forward * math.sin(yaw) + leftward * math.cos(yaw)) * dt
    state[YAW] += state[YAW_RATE] * dt
    return gained_forward, gained_left


def fly(state: Floats, duration: float) -> None:
    """With no wheel on the ground."""
    velocity = complex(state[FORWARD], state[LEFTWARD])
    way = velocity * cmath.rect(duration, state[YAW])
    velocity *= cmath.rect(1, -state[YAW_RATE] * duration)
    state[:YAW_RATE] = (
        state[X] + way.real,
        state[Y] + way.imag,
        state[YAW] + state[YAW_RATE] * duration,
        velocity.real,
        velocity.imag,
    )
    close_step(state, 0.0, 0.0, duration)


@njit(cache=True)
def close_step(state: Floats, gained_forward: float, gained_left: float, duration: float) -> None:
    state[YAW] = (state[YAW] + math.pi) % math.tau - math.pi
    state[FORWARD_ACCELERATION] = gained_forward / duration
    state[LEFT_ACCELERATION] = gained_left / duration


@njit(cache=True)
def _share_closed(dt: float, time_constant: float) -> float:
    return 1.0 - math.exp(-dt / time_constant) if time_constant > 0 else 1.0


@njit(cache=True)
def _apply_tyre_forces(
    state: Floats, car: Floats, drive: float, braking: float, grip: float, climb: float, dt: float
) -> None:
    mass, inertia, arm = car[MASS], car[INERTIA], car[WHEELBASE] / 2
    forward, leftward, yaw_rate = state[FORWARD], state[LEFTWARD], state[YAW_RATE]
    traction = grip * mass * GRAVITY
    drive = _at_most(drive, traction)
    # An engine that brakes shares the grip with the brakes. One that pushes gives them more to hold.
    braking = min(braking, traction + (-abs(drive) if drive * forward < 0 else abs(drive)))
    resistance = braking + ROLLING_RESISTANCE * mass * GRAVITY + car[AIR] * forward**2

    # Brakes and rolling resistance can hold the car, but never push it backwards.
    free = forward + (drive / mass + yaw_rate * leftward - GRAVITY * climb) * dt
    rolling = math.copysign(max(abs(free) - resistance / mass * dt, 0.0), free)

    # The friction circle: what drives or brakes the car is not there to turn it.
    used = (drive - math.copysign(min(braking, abs(free) * mass / dt), free)) / traction
    rear_limit = traction / 2 * math.sqrt(max(1 - used**2, SIDE_GRIP_KEPT**2))
    front_limit = FRONT_GRIP * rear_limit
    cos, sin = math.cos(state[STEER]), math.sin(state[STEER])
    front_sideways = leftward + arm * yaw_rate
    load = mass * GRAVITY / 2
    front = _side_damping(
        front_sideways * cos - forward * sin, forward * cos + front_sideways * sin, car[FRONT_TYRES] * load, front_limit
    )
    rear = _side_damping(leftward - arm * yaw_rate, forward, car[REAR_TYRES] * load, rear_limit)
    leftward -= yaw_rate * forward * dt

    # Backward Euler: find the two side impulses that match the slip that is left once they have acted.
    front_slip = (leftward + arm * yaw_rate) * cos - rolling * sin
    rear_slip = leftward - arm * yaw_rate
    front_give = 1 / (front * dt) + 1 / mass + (arm * cos) ** 2 / inertia
    rear_give = 1 / (rear * dt) + 1 / mass + arm**2 / inertia
    coupling = cos * (1 / mass - arm**2 / inertia)
    determinant = front_give * rear_give - coupling**2
    front_impulse = _at_most((coupling * rear_slip - rear_give * front_slip) / determinant, front_limit * dt)
    rear_impulse = _at_most((coupling * front_slip - front_give * rear_slip) / determinant, rear_limit * dt)

    state[FORWARD] = rolling - front_impulse * sin / mass
    state[LEFTWARD] = leftward + (front_impulse * cos + rear_impulse) / mass
    state[YAW_RATE] = yaw_rate + arm * (front_impulse * cos - rear_impulse) / inertia
    if rolling == 0.0 and abs(state[LEFTWARD]) + arm * abs(state[YAW_RATE]) < resistance / mass * dt:
        state[FORWARD] = state[LEFTWARD] = state[YAW_RATE] = 0.0


@njit(cache=True)
def _side_damping(sideways: float, rolling: float, stiffness: float, limit: float) -> float:
    """Side force per m/s of sliding, for a tyre whose force follows tanh(slip) up to `limit`."""
    sliding = max(abs(sideways), 1e-9)
    return limit * math.tanh(stiffness * sliding / max(abs(rolling), CREEP) / limit) / sliding


@njit(cache=True)
def _at_most(value: float, size: float) -> float:
    return min(max(value, -size), size)
