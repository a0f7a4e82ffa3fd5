"""How far the estimated position is from the true one, and how often that lies within the filter's 3σ ellipse.

python -m benchmarks.localisation --seeds 5
"""

import argparse

import numpy as np

from benchmarks.fault_drives import add_place_option, faulty_drive

# The reported failure changes no reading, so it stands for a car whose sensors all work.
CASES = (("ddt_flag",), ("gnss_loss",), ("gnss_loss", "camera_blind"), ("gnss_loss", "imu_bias"), ("sensor_delay",))
SIGMAS = 3.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    add_place_option(parser)
    options = parser.parse_args()
    print("| From the onset of | Place | Within 3σ | Sideways RMS, m | Sideways worst, m | Lengthwise worst, m |")
    print("| --- | --- | --- | --- | --- | --- |")
    for kinds in CASES:
        for place in options.places:
            rows = []
            for seed in range(1, options.seeds + 1):
                for simulation in faulty_drive(place, kinds, seed).steps():
                    truth, estimate = simulation.truth, simulation.driver.perception.estimate
                    if simulation.injector.faults[0].is_active(truth.t):
                        miss = np.subtract(estimate.pose[:2], truth.pose[:2])
                        inside = miss @ np.linalg.solve(estimate.covariance, miss) < SIGMAS**2
                        rows.append((inside, *truth.pose.to_local(*estimate.pose[:2])))
            within, along, across = np.abs(rows).T
            errors = f"{np.sqrt(np.mean(across**2)):.3f} | {across.max():.2f} | {along.max():.2f}"
            print(f"| {' + '.join(kinds)} | {place} | {within.mean():.1%} | {errors} |", flush=True)


if __name__ == "__main__":
    main()
