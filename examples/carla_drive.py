"""Drives a car along its lane, stopping for red lights and for what its lidar sees. It needs only `carla`.

layby serve town &
python examples/carla_drive.py
"""

import argparse
import math
import queue
import time

import carla

STEP = 0.05  # s
CRUISE_SPEED = 8.0  # m/s
LOOK_AHEAD = 6.0  # m
SAFE_GAP = 12.0  # m
LIDAR_HEIGHT = 2.4  # m


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=30.0, help="simulated time to drive for")
    arguments = parser.parse_args()

    client = carla.Client(arguments.host, arguments.port)
    client.set_timeout(10.0)
    world = client.get_world()
    town, library, settings_before = world.get_map(), world.get_blueprint_library(), world.get_settings()
    car = lidar = None
    try:
        world.apply_settings(carla.WorldSettings(synchronous_mode=True, fixed_delta_seconds=STEP))
        car = world.spawn_actor(library.find("vehicle.tesla.model3"), town.get_spawn_points()[0])
        blueprint = library.find("sensor.lidar.ray_cast")
        blueprint.set_attribute("range", "30")
        blueprint.set_attribute("rotation_frequency", str(1 / STEP))  # a full turn in each tick
        lidar = world.spawn_actor(blueprint, carla.Transform(carla.Location(z=LIDAR_HEIGHT)), attach_to=car)
        scans = queue.Queue()
        lidar.listen(scans.put)
        drive(world, town, car, scans, arguments.seconds)
    finally:
        if lidar:
            lidar.stop()
            lidar.destroy()
        if car:
            car.destroy()
        world.apply_settings(settings_before)
        time.sleep(0.2)  # the client can abort if Python ends right after a sensor's callback


def drive(world, town, car, scans, seconds):
    world.tick()
    target = town.get_waypoint(car.get_location())
    distance = widest = 0.0
    for _ in range(round(seconds / STEP)):
        world.tick()
        scan = scans.get(timeout=5.0)
        where, speed = car.get_transform(), car.get_velocity().length()
        while target.transform.location.distance_2d(where.location) < LOOK_AHEAD and (onward := target.next(1.0)):
            target = onward[0]
        must_stop = car.is_at_traffic_light() or is_blocked(scan)
        throttle = 0.0 if must_stop else min(max(CRUISE_SPEED - speed, 0.0), 0.7)
        car.apply_control(carla.VehicleControl(throttle, steer_towards(where, target), brake=float(must_stop)))
        distance += speed * STEP
        widest = max(widest, town.get_waypoint(where.location).transform.location.distance_2d(where.location))
    print(f"Drove {distance:.0f} m on {town.name}, at most {widest:.2f} m from a lane's centre.")


def steer_towards(where, target):
    to_target = target.transform.location - where.location
    bearing = math.degrees(math.atan2(to_target.y, to_target.x)) - where.rotation.yaw
    return min(max(((bearing + 180) % 360 - 180) / 70, -1.0), 1.0)


def is_blocked(scan):
    points = (detection.point for detection in scan)
    return any(3.0 < point.x < SAFE_GAP and abs(point.y) < 1.2 and point.z > 0.3 - LIDAR_HEIGHT for point in points)


if __name__ == "__main__":
    main()
