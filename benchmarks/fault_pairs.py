"""Every pair of kinds of fault, the second a few seconds after the first.

python -m benchmarks.fault_pairs [KIND ...]    (only the pairs with one of these)
"""

import argparse
from collections import Counter
from itertools import combinations

from benchmarks.fault_drives import add_place_option, complaints, faulty_drive
from scenarios.faults.kinds import FAULT_KINDS

GAPS = (0.0, 2.0, 6.0)  # s; the pairs take turns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", default=list(FAULT_KINDS))
    parser.add_argument("--commands", action="store_true", help="print the command that repeats each failure")
    add_place_option(parser)
    options = parser.parse_args()
    for place in options.places:
        outcomes: Counter[str] = Counter()
        passed = 0
        for number, pair in enumerate(combinations(FAULT_KINDS, 2)):
            if set(pair).isdisjoint(options.kinds):
                continue
            kinds = pair[::-1] if number % 2 else pair
            drive = faulty_drive(place, kinds, 1 + number % 5, GAPS[number % len(GAPS)])
            result = drive.run()
            outcomes[result.outcome] += 1
            passed += result.passed
            explained = {name for kind in kinds for name in FAULT_KINDS[kind].findings}
            others = [finding.name for finding in result.findings if finding.name not in explained]
            if not result.passed or others:
                verdict = "passed" if result.passed else complaints(result)
                print(f"  {place}, {' + '.join(kinds)}: {verdict}" + f" (also raised {others})" * bool(others))
                print(f"    {drive.command()}\n" * options.commands, end="", flush=True)
        print(f"{place}: {passed} of {outcomes.total()} pairs passed; {dict(outcomes)}", flush=True)


if __name__ == "__main__":
    main()
