"""The pedals of CARLA's cars, which move at a limited rate, and their brakes, which grab at low speed."""

import math
from dataclasses import dataclass

PRESSING_RATE, RELEASING_RATE = 6.0, 10.0  # whole travels a second


def slewed(value: float, target: float, outwards: float, back: float) -> float:
    """One step towards `target`, by at most `outwards` away from zero or `back` towards it, as Unreal moves inputs."""
    change = target - value
    most = outwards if change * value >= 0 else back
    return target if abs(change) <= most else value + math.copysign(most, change)


@dataclass
class Pedals:
    throttle: float = 0.0
    brake: float = 0.0

    def press(self, throttle: float, brake: float, dt: float) -> None:
        down, up = PRESSING_RATE * dt, RELEASING_RATE * dt
        self.throttle, self.brake = slewed(self.throttle, throttle, down, up), slewed(self.brake, brake, down, up)

    def lock_the_wheels(self, speed: float, grab_speed: float) -> bool:
        """However lightly the brake is pressed."""
        return self.brake > 0 and self.throttle == 0 and abs(speed) < grab_speed
