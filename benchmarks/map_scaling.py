"""The cost of a map and of a route, at the usual size and at ten times that.

python -m benchmarks.map_scaling
"""

import time
import tracemalloc
from collections.abc import Callable
from itertools import product

import numpy as np

from routes.geometry import RIGHT
from routes.opendrive.reader import parse_opendrive
from routes.planning import drive_on, plan_route, random_position
from routes.refuges import find_refuges
from scenarios.maps.drawing.export import to_opendrive
from scenarios.maps.drawing.layouts import AVENUE
from scenarios.maps.drawing.plan import Bay, Layout, Street

BLOCK = 150  # m
GRIDS = ((4, 4), (11, 12))  # junctions along each side
ROUTE_LENGTHS = (3_000.0, 30_000.0)  # m
LOOK_UPS = 10_000
REPEATS = 3


def grid_town(columns: int, rows: int) -> str:
    """Four-lane streets with a bay each."""
    places = [complex(x, y) * BLOCK for x, y in product(range(columns), range(rows))]
    pairs = [(place, place + step) for place in places for step in (BLOCK, BLOCK * 1j) if place + step in places]
    return to_opendrive(
        Layout("grid", 0, 0, tuple(Street(*pair, AVENUE, bays=(Bay(RIGHT, 40, 80),)) for pair in pairs))
    )


def least_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        job()
        times.append(time.process_time() - began)
    return min(times)


def measure(columns: int, rows: int, route_length: float) -> dict[str, float]:
    text = grid_town(columns, rows)
    tracemalloc.start()
    road_map = parse_opendrive(text, "grid")
    memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    chance = np.random.default_rng(1)
    start = random_position(road_map, chance)
    way = drive_on(road_map, start, route_length, chance).path
    vias = [road_map.locate(*way.pose_at(s)) for s in np.arange(0, way.length, BLOCK)]
    places = [way.pose_at(s) for s in np.linspace(0, way.length, LOOK_UPS)]
    return {
        "lanes, km": sum(lane.path.length for lane in road_map.lanes) / 1000,
        "read, s": least_time(lambda: parse_opendrive(text, "grid")),
        "peak memory, MB": memory / 1e6,
        "find refuges, ms": 1e3 * least_time(lambda: find_refuges.__wrapped__(road_map, 4.6, 1.85)),
        "locate, µs": 1e6 / LOOK_UPS * least_time(lambda: [road_map.locate(*place) for place in places]),
        "route, km": way.length / 1000,
        "plan the route, ms": 1e3 * least_time(lambda: plan_route(road_map, [via for via in vias if via])),
    }


def main() -> None:
    usual, large = (measure(*grid, length) for grid, length in zip(GRIDS, ROUTE_LENGTHS, strict=True))
    for name in usual:
        print(f"{name:20}{usual[name]:10.2f}{large[name]:10.2f}{large[name] / usual[name]:8.1f}×")


if __name__ == "__main__":
    main()
