"""The driving score over several seeds: python -m benchmarks.route_scores [ROUTES] [--seeds N] [--traffic N]"""

import argparse
import statistics
from pathlib import Path

from app.scoring import choose_routes, score_route
from scenarios.scoring.penalties import Rules
from scenarios.scoring.route_file import ALL_BUNDLED, find_routes
from scenarios.scoring.route_scenario import RouteError, RouteOptions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("routes", nargs="?", default=ALL_BUNDLED)
    parser.add_argument("--route", action="append", default=[], metavar="ID")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--traffic", type=int)
    parser.add_argument("--maps", type=Path, action="append", default=[])
    arguments = parser.parse_args()
    everything = []
    for route in choose_routes(find_routes(arguments.routes), arguments.route):
        seeds = range(1, arguments.seeds + 1)
        try:
            results = [score_route(route, RouteOptions(arguments.traffic, seed, maps=arguments.maps)) for seed in seeds]
        except RouteError as error:
            print(f"route {route.id} not driven: {str(error).partition('. ')[0]}")
            continue
        everything += results
        print(
            f"route {route.id} on {route.town}: mean score {statistics.fmean(result.score for result in results):.1f}, "
            f"least completion {min(result.completion for result in results):.1f}, "
            f"mean time {statistics.fmean(result.duration for result in results):.0f} s",
            flush=True,
        )
        for seed, result in zip(seeds, results, strict=True):
            for found in filter(Rules().counts, result.infractions):
                print(f"  seed {seed}, {found.key}: {found.message}")
    if everything:
        complete = sum(not result.failure for result in everything)
        mean = statistics.fmean(result.score for result in everything)
        print(f"{complete} of {len(everything)} runs complete, mean score {mean:.2f}")


if __name__ == "__main__":
    main()
