"""What a car can tell of the weather and of its tyres. The grip itself is not among it."""

import math

from sensors.grip import SLIPS_FROM
from sensors.readings import ImuSample, Weather
from sensors.response import GRAVITY
from worlds.builtin.noise import normals
from worlds.sensor_settings import WeatherSensorSettings

WIPER_SPEEDS = 3
RAIN_GAIN_ERROR = 0.2  # σ, drawn once a run


class WeatherSensor:
    """A rain sensor that knows the wipers' speeds, and a camera that tells snow from a dark road and no more."""

    def __init__(self, settings: WeatherSensorSettings, seed: int) -> None:
        self._exact = settings.exact
        self._gain = math.exp(RAIN_GAIN_ERROR * next(normals(seed, "rain")))

    def read(self, weather: Weather) -> Weather:
        if self._exact:
            return weather
        rain = min(round(weather.rain * self._gain * WIPER_SPEEDS) / WIPER_SPEEDS, 1.0)
        return Weather(rain, "snow" if weather.surface == "snow" else "asphalt")


def tyres_slip(imu: ImuSample | None, speed: float, grip: float) -> bool:
    """Whether anti-lock brakes, traction or stability control are at work. The IMU feels what the tyres push with."""
    if imu is None or not speed:
        return False
    return math.hypot(imu.forward_acceleration, imu.left_acceleration) > SLIPS_FROM * grip * GRAVITY
