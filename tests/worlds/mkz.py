"""What was measured on a real server for `vehicle.lincoln.mkz_2020`, and the same measurement of any car."""

from routes.geometry import KMH

STEP = 0.05
THROTTLES = (0.3, 0.5, 0.75, 1.0)
# m/s² by km/h and throttle, from the polynomial that the PDM-Lite expert fitted to its car
ACCELERATIONS = {
    10: (-0.5, 1.0, 3.5, 6.8),
    20: (-1.0, 0.7, 3.1, 6.0),
    30: (-1.4, 0.4, 2.8, 5.4),
    50: (-1.4, 0.2, 2.2, 4.1),
}
CELLS = [(kmh, *cell) for kmh, row in ACCELERATIONS.items() for cell in zip(THROTTLES, row, strict=True)]


def tolerance(acceleration):
    return max(0.2 * abs(acceleration), 0.3)


def measure(drive, speed_kmh, throttle, expected):
    """The acceleration on passing through that speed. `drive(throttle)` makes a step from rest and gives the speed."""
    speed, through = 0.0, speed_kmh * KMH
    run_up = through - 0.22 * expected  # leaves the pedal and the clutch time to settle
    for _ in range(round((4 + through * 0.7) / STEP)):
        speed = drive(min(max(0.43 + 0.4 * (run_up - speed), 0.0), 0.65))
    for steps in range(200):
        before, speed = speed, drive(throttle)
        if steps >= 3 and (speed - through) * expected > 0:
            return (speed - before) / STEP
    raise AssertionError(f"it never passed through {speed_kmh} km/h")
