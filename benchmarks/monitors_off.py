"""The same faults with the monitors on and off, to show that they do harm.

python -m benchmarks.monitors_off --seeds 5
"""

import argparse
from collections import Counter
from itertools import chain

from benchmarks.fault_drives import Drive, add_place_option, faulty_drive, onset_of, place_reached

CASES = (("gnss_jump",), ("gnss_drift",), ("lidar_blackout", "objects_blackout"))
NO_HARM = {"detection", "ending"}  # a car without monitors breaks these whatever happens to it
BREAKDOWN_AHEAD = 12.0  # s of driving from the onset


def drive_for(place: str, kinds: tuple[str, ...], seed: int, monitors: bool) -> Drive:
    """Blindness does no harm while the lane is clear, so that drive has a car standing in it."""
    settings: dict[str, object] = {"driver.monitors": monitors}
    if "objects_blackout" in kinds:
        settings["actors"] = [{"kind": "car", "at": place_reached(place, onset_of(seed) + BREAKDOWN_AHEAD)}]
    return faulty_drive(place, kinds, seed, **settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    add_place_option(parser)
    options = parser.parse_args()
    print("| Faults | Place | Monitors | Came to harm | Rules broken |\n| --- | --- | --- | --- | --- |")
    for kinds in CASES:
        for place in options.places:
            for monitors in (True, False):
                drives = (drive_for(place, kinds, seed, monitors) for seed in range(1, options.seeds + 1))
                broken = [sorted(set(drive.run().broken_rules) - NO_HARM) for drive in drives]
                rules = ", ".join(f"{rule} {runs}" for rule, runs in Counter(chain(*broken)).most_common())
                harmed = f"{sum(map(bool, broken))} of {options.seeds}"
                print(
                    f"| {' + '.join(kinds)} | {place} | {'on' if monitors else 'off'} | {harmed} | {rules} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
