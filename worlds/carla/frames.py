"""The one place where CARLA's frame and units meet ours. Its y, yaw and steering run the other way, in degrees."""

import math
from typing import Any

import carla
import numpy as np
from numpy.typing import NDArray

from routes.geometry import Pose, wrap_angle
from statecharts.files.errors import SimulatorError

CENTIMETRES = 100  # in a metre; wheel positions come in them
GNSS_TOLERANCE = 1.0  # m between a fix without noise and the place of its own sensor


def to_transform(pose: Pose, z: float, pitch_deg: float = 0.0) -> Any:
    rotation = carla.Rotation(pitch_deg, -math.degrees(pose.yaw), 0.0)
    return carla.Transform(carla.Location(pose.x, -pose.y, z), rotation)


def from_transform(transform: Any) -> tuple[Pose, float]:
    location = transform.location
    return Pose(location.x, -location.y, wrap_angle(-math.radians(transform.rotation.yaw))), location.z


def from_offset(location: Any) -> tuple[float, float, float]:
    """Forward, left and up."""
    return location.x, -location.y, location.z


def to_velocity(speed: float, yaw: float) -> Any:
    return carla.Vector3D(speed * math.cos(yaw), -speed * math.sin(yaw), 0.0)


def along_and_across(vector: Any, yaw: float) -> tuple[float, float]:
    """The forward and leftward parts of a vector in the world's axes."""
    return Pose(0.0, 0.0, yaw).to_local(vector.x, -vector.y)


def from_degrees(turn: float) -> float:
    """For an angular velocity or a wheel's angle."""
    return -math.radians(turn)


def to_steer(share_to_the_left: float) -> float:
    return -share_to_the_left


def from_imu(sample: Any) -> tuple[float, float, float]:
    """Yaw rate, and forward and leftward acceleration. The gyroscope is in radians already."""
    acceleration = sample.accelerometer
    return -sample.gyroscope.z, acceleration.x, -acceleration.y


def from_lidar(scan: Any, mounting: tuple[float, float, float]) -> NDArray[np.float32]:
    """The points in the car's frame. They are a copy, for `raw_data` does not keep its memory alive."""
    raw = np.frombuffer(scan.raw_data, np.float32).reshape(-1, 4)
    points = np.empty((len(raw), 3), np.float32)
    np.add(raw[:, 0], mounting[0], out=points[:, 0])
    np.subtract(mounting[1], raw[:, 1], out=points[:, 1])
    np.add(raw[:, 2], mounting[2], out=points[:, 2])
    return points


def from_image(image: Any) -> NDArray[np.uint8]:
    raw = np.frombuffer(image.raw_data, np.uint8).reshape(image.height, image.width, 4)
    return np.dstack((raw[..., 0], raw[..., 1], raw[..., 2]))


class Geodesy:
    """Turns latitude and longitude into the map's frame, by the client's own projection.

    CARLA's releases disagree on whether latitude rises with y. So the sign is taken from the sensor's own transform,
    with the first fix that lies far enough from y = 0 to tell.
    """

    def __init__(self, carla_map: Any) -> None:
        self._map = carla_map
        self._sign: int | None = None

    def locate(self, fix: Any) -> tuple[float, float]:
        found = self._map.geolocation_to_transform(carla.GeoLocation(fix.latitude, fix.longitude, fix.altitude))
        sign = self._sign
        if sign is None:
            sensor = fix.transform.location
            sign = 1 if found.y * sensor.y >= 0 else -1
            if math.hypot(found.x - sensor.x, sign * found.y - sensor.y) > GNSS_TOLERANCE + abs(sensor.y) * 1e-3:
                raise SimulatorError(
                    "The server's GNSS sensor disagrees with its map's geo-reference. Use a CARLA 0.9.16 server."
                )
            if abs(sensor.y) > GNSS_TOLERANCE:
                self._sign = sign
        return found.x, -sign * found.y
