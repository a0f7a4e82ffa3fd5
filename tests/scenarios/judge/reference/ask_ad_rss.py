"""Reads [formula, speed, other's speed] triples as JSON, and prints the distances that Intel's ad-rss-lib gives.

It runs as a program of its own, since it and CARLA's client each bring their own Boost.Python.
"""

import json
import sys

from ad_rss import physics, rss


def car(response_time, along=0.0, sideways=0.0):
    state = rss.core.RelativeObjectState()
    state.object_type = rss.world.ObjectType.OtherVehicle
    dynamics = state.dynamics
    dynamics.response_time = response_time
    lon, lat = dynamics.alpha_lon, dynamics.alpha_lat
    lon.accel_max, lon.brake_min, lon.brake_max, lon.brake_min_correct = 3.5, -4.0, -8.0, -3.0
    lat.accel_max, lat.brake_min = 0.2, -0.8
    dynamics.lateral_fluctuation_margin = 0.1
    dynamics.max_speed_on_acceleration = 100.0
    dynamics.min_longitudinal_safety_distance = 0.0
    velocity = state.structured_object_state.velocity
    velocity.speed_lon_min = velocity.speed_lon_max = along
    velocity.speed_lat_min = velocity.speed_lat_max = sideways
    fill_unused(state)
    return state


def fill_unused(state):
    """The library refuses a state with anything unset, even what only its other formulas read."""
    settings, body = state.dynamics.unstructured_settings, state.unstructured_object_state
    settings.pedestrian_turning_radius = settings.drive_away_max_angle = settings.vehicle_yaw_rate_change = 1.0
    settings.vehicle_min_radius = settings.vehicle_trajectory_calculation_step = 1.0
    body.yaw = body.yaw_rate = body.steering_angle = body.center_point.x = body.center_point.y = 0.0
    body.speed_range.minimum = body.speed_range.maximum = 0.0
    body.dimension.length = body.dimension.width = 1.0
    on_road = state.structured_object_state
    on_road.distance_to_enter_intersection = on_road.distance_to_leave_intersection = 1000.0


def distance(formula, speed, others_speed):
    formulas = rss.structured
    if formula == "lateral":  # the judged car is on the left, and rightwards is positive
        function, cars = formulas.calculateSafeLateralDistance, (car(1, sideways=speed), car(2, sideways=-others_speed))
    elif formula == "same_direction":
        function, cars = formulas.calculateSafeLongitudinalDistanceSameDirection, (car(2, others_speed), car(1, speed))
    else:
        function, cars = (
            formulas.calculateSafeLongitudinalDistanceOppositeDirection,
            (car(1, speed), car(2, others_speed)),
        )
        cars = cars[::-1] if formula == "wrong_way" else cars
    answer = physics.Distance(0.0)
    if not function(*cars, answer):
        sys.exit(f"ad-rss refused {formula} at {speed} and {others_speed} m/s")
    return answer.mDistance


if __name__ == "__main__":
    print(json.dumps([distance(*question) for question in json.load(sys.stdin)]))
