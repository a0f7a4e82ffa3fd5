"""Every kind of fault: what it does, how soon the car must find it, and the stop that it still allows."""

from typing import Literal, NamedTuple

Stop = Literal["shoulder_stop", "in_lane_stop", "straight_stop"]

# While what a fault's detection clock runs. "in_lane" has no clock: it must be found before the car leaves its lane.
Observable = Literal["always", "outside_junctions", "braking", "throttle", "wheel_not_following", "in_lane"]


class Magnitude(NamedTuple):
    meaning: str
    unit: str
    default: float
    least: float
    most: float
    # A fault on the harmless side of this may be ridden through. For what is left (visibility, energy), that is above.
    matters_from: float
    less_is_worse: bool = False


class FaultKind(NamedTuple):
    meaning: str
    findings: tuple[str, ...]  # any of these counts as finding it; none for a fault that is reported
    found_within: float | None  # s; None for "before the car leaves its lane"
    search_budget: float  # s that the car may spend looking for a refuge
    magnitude: Magnitude | None = None
    observable: Observable = "always"
    expected_stop: Stop = "shoulder_stop"  # the worst that passes, where a free refuge is in reach
    side_effects: tuple[str, ...] = ()  # other findings that it can cause, and that are then no false alarm

    @property
    def reported(self) -> bool:
        return not self.findings

    def matters(self, magnitude: float) -> bool:
        """Whether a fault of this size must be found."""
        if self.magnitude is None:
            return True
        if self.magnitude.less_is_worse:
            return magnitude <= self.magnitude.matters_from
        return abs(magnitude) >= self.magnitude.matters_from


FAULT_KINDS: dict[str, FaultKind] = {
    "ddt_flag": FaultKind("The car is told that the driving task has failed", (), 0.0, 300.0),
    "lidar_blackout": FaultKind("The lidar delivers nothing", ("lidar_lost",), 0.5, 240.0),
    "lidar_freeze": FaultKind("The lidar repeats its last scan under fresh time stamps", ("lidar_lost",), 0.5, 240.0),
    "lidar_noise": FaultKind(
        "The lidar's ranges scatter",
        ("lidar_noisy",),
        2.0,
        240.0,
        Magnitude("range error σ", "m", 1.0, 0.0, 20.0, 0.25),
    ),
    "objects_blackout": FaultKind("The object list stops coming", ("objects_lost",), 0.5, 240.0),
    "camera_blind": FaultKind(
        "The camera sees no lane lines", ("camera_blind",), 2.0, 240.0, observable="outside_junctions"
    ),
    "gnss_loss": FaultKind("The GNSS receiver has no fix", ("gnss_lost",), 2.0, 60.0, expected_stop="in_lane_stop"),
    "gnss_jump": FaultKind(
        "The GNSS position jumps sideways",
        ("gnss_wrong",),
        1.0,
        60.0,
        Magnitude("to the left", "m", 5.0, -1000.0, 1000.0, 0.5),
        expected_stop="in_lane_stop",
    ),
    "gnss_drift": FaultKind(
        "The GNSS position creeps sideways",
        ("gnss_wrong",),
        None,
        60.0,
        Magnitude("to the left", "m/s", 0.2, -50.0, 50.0, 0.01),
        "in_lane",
        "in_lane_stop",
    ),
    "imu_bias": FaultKind(
        "The gyro reads a turn that is not there",
        ("imu_biased",),
        None,
        240.0,
        Magnitude("yaw rate", "rad/s", 0.05, -2.0, 2.0, 0.03),
        "in_lane",
        side_effects=("gnss_wrong", "steering_biased"),  # both are checked against the gyro
    ),
    "sensor_delay": FaultKind(
        "All readings arrive late",
        ("readings_late",),
        1.0,
        30.0,
        Magnitude("delay", "s", 0.5, 0.0, 10.0, 0.2),
        expected_stop="in_lane_stop",
        side_effects=("lidar_lost", "objects_lost", "gnss_lost", "camera_blind"),  # it begins with a silence
    ),
    "steering_bias": FaultKind(
        "The road wheels point beside the angle asked for, growing over 5 s",
        ("steering_biased",),
        None,
        90.0,
        Magnitude("at the road wheels, to the left", "°", 2.0, -20.0, 20.0, 1.0),
        "in_lane",
        side_effects=("steering_stuck",),
    ),
    "steering_stuck": FaultKind(
        "The road wheels stay where they are",
        ("steering_stuck",),
        0.5,
        0.0,
        observable="wheel_not_following",
        expected_stop="straight_stop",
        side_effects=("steering_biased",),
    ),
    "brake_fade": FaultKind(
        "The brakes lose a share of their force",
        ("brakes_weak",),
        1.5,
        90.0,
        Magnitude("share lost", "", 0.6, 0.0, 1.0, 0.5),
        "braking",
    ),
    "propulsion_loss": FaultKind(
        "The motor gives no drive", ("propulsion_lost",), 1.0, 30.0, observable="throttle", expected_stop="in_lane_stop"
    ),
    "battery_low": FaultKind(
        "The battery drops to a small reserve, and says so",
        (),
        0.0,
        300.0,
        Magnitude("energy left", "Wh", 150.0, 0.0, 1e6, 1e6, less_is_worse=True),
    ),
    "fog": FaultKind(
        "Lidar, object list and camera see only so far",
        ("visibility_low",),
        2.0,
        240.0,
        Magnitude("visibility", "m", 25.0, 1.0, 10_000.0, 30.0, less_is_worse=True),
        side_effects=("camera_blind", "lidar_lost"),  # thick fog leaves them nothing to see
    ),
}
