"""What the monitors can find."""

from typing import NamedTuple

# Each finding's name, and the subsystem that it is about.
FINDINGS = {
    "lidar_lost": "lidar",
    "lidar_noisy": "lidar",
    "objects_lost": "objects",
    "camera_blind": "camera",
    "gnss_lost": "gnss",
    "gnss_wrong": "gnss",
    "imu_biased": "imu",
    "readings_late": "timing",
    "steering_biased": "steering",
    "steering_stuck": "steering",
    "brakes_weak": "brakes",
    "propulsion_lost": "propulsion",
    "visibility_low": "visibility",
}
SUBSYSTEMS = tuple(dict.fromkeys(FINDINGS.values()))


class Finding(NamedTuple):
    name: str
    subsystem: str
    t: float
    detail: str


class Findings(dict[str, Finding]):
    """By name, in the order found. A finding stays, even if its cause goes away."""

    def __init__(self, enabled: bool = True) -> None:
        super().__init__()
        self.enabled = enabled
        self.now = 0.0

    def report(self, name: str, detail: str) -> None:
        if self.enabled and name not in self:
            self[name] = Finding(name, FINDINGS[name], self.now, detail)


class Persistence:
    """Tells when a symptom has lasted long enough to be believed."""

    def __init__(self, needed: float) -> None:
        self._needed = needed - 1e-6
        self.lasted = 0.0

    def holds(self, symptom: bool, dt: float) -> bool:
        self.lasted = self.lasted + dt if symptom else 0.0
        return self.lasted >= self._needed
