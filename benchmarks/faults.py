"""Each kind of fault at its default magnitude, in town and on the motorway, in traffic.

python -m benchmarks.faults [KIND ...] --seeds 5
"""

import argparse
from collections import Counter

from app.api import RunResult
from benchmarks.fault_drives import add_place_option, complaints, faulty_drive
from scenarios.faults.kinds import FAULT_KINDS


def table_row(kind: str, place: str, results: list[RunResult]) -> str:
    faults = [result.faults[0] for result in results]
    delays = [fault.detected_at - fault.at for fault in faults if fault.detected_at is not None]
    found = f"{min(delays):.2f} to {max(delays):.2f}" if delays else "never"
    found += f" ({len(results) - len(delays)} not found)" * (len(delays) < len(results))
    endings = ", ".join(f"{count} {outcome}" for outcome, count in Counter(each.outcome for each in results).items())
    speeds = [f"{each.drive.left_lane_kmh:.0f}" for each in results if each.drive.left_lane_kmh is not None]
    endings += f"; left its lane at {', '.join(speeds)} km/h" * bool(speeds)
    return f"| `{kind}` | {place} | {found} | {sum(each.passed for each in results)} of {len(results)} | {endings} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", default=list(FAULT_KINDS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=1)
    add_place_option(parser)
    options = parser.parse_args()
    print("| Kind | Place | Found after, s | Passed | Endings |\n| --- | --- | --- | --- | --- |")
    failures = []
    for kind in options.kinds:
        for place in options.places:
            drives = [faulty_drive(place, [kind], options.first_seed + each) for each in range(options.seeds)]
            results = [drive.run() for drive in drives]
            print(table_row(kind, place, results), flush=True)
            failures += [(drive, result) for drive, result in zip(drives, results, strict=True) if not result.passed]
    for drive, result in failures:
        print(f"\n{complaints(result)}\n  {drive.command()}")


if __name__ == "__main__":
    main()
