"""The weather where the car is."""

import numpy as np

from scenarios.director.settings import WeatherSettings
from sensors.readings import Weather


def weather_by_percent(settings: WeatherSettings) -> list[Weather]:
    """The weather at each whole percent of the route, from 0 to 100."""
    points = {0.0: settings.rain} | {change.route_percent: change.rain for change in settings.changes}
    percents = sorted(points)
    rains = np.interp(np.arange(101), percents, [points[percent] for percent in percents])
    return [Weather(rain, settings.surface) for rain in rains.tolist()]
