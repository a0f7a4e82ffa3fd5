"""What the car may know of its own sensors: the numbers on their data sheets. Noise is a standard deviation."""

import math
from dataclasses import dataclass

from sensors.camera.model import Camera

GYRO_DRIFT_TIME = 200.0  # s, the correlation time of the gyro's bias


@dataclass(frozen=True)
class SensorSpecs:
    lidar_range: float = 120.0
    lidar_height: float = 2.4  # above the ground
    lidar_forward: float = 0.0  # ahead of the body's centre
    lidar_left: float = 0.0
    lidar_channels: int = 64  # evenly spread between the two elevations
    lidar_lowest: float = math.radians(-30)
    lidar_highest: float = math.radians(2)
    lidar_rays_per_turn: int = 195  # of each channel
    lidar_noise: float = 0.02

    object_range: float = 150.0
    object_position_noise: float = 0.1
    object_speed_noise: float = 0.1
    object_yaw_noise: float = 0.02
    object_ghosts: bool = True  # whether the list may hold what is not there

    gnss_period: float = 0.0  # s between fixes; 0 for one in every step
    gnss_wander: float = 0.0  # the part of the claimed error that changes slowly, and so does not average out
    gnss_wander_time: float = 30.0  # its correlation time

    gyro_noise: float = 0.002
    gyro_drift: float = 0.001  # its bias, which wanders
    accelerometer_noise: float = 0.05
    wheel_speed_noise: float = 0.02
    wheel_scale_error: float = 0.005
    steer_angle_noise: float = 0.0005
    exact_weather: bool = False  # whether `Readings.weather` is the true one

    has_lane_lines: bool = True  # from the lane sensor or from pictures
    view_range: float = 80.0  # of the lane sensor, in clear air
    lane_offset_noise: float = 0.03
    lane_heading_noise: float = 0.005
    camera: Camera | None = None  # set where the lane lines are to be found in `Readings.picture`
    camera_period: float = 0.0  # s between pictures; 0 for one in every step
