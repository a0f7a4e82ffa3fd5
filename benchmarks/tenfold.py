"""How the cost grows with a map, a route and a run of ten times the usual size.

python -m benchmarks.tenfold
"""

import time
import tracemalloc
from collections.abc import Callable
from itertools import product

import numpy as np

from app.api import Simulation, load
from routes.geometry import RIGHT
from routes.lanes import LanePosition
from routes.opendrive.reader import parse_opendrive
from routes.planning import drive_on, plan_route, random_position
from routes.refuges import find_refuges
from routes.road_map import RoadMap
from scenarios.maps.drawing.export import to_opendrive
from scenarios.maps.drawing.layouts import AVENUE
from scenarios.maps.drawing.plan import Bay, Layout, Street

BLOCK = 150  # m
GRIDS = ((4, 4), (10, 11))  # junctions along each side; the second file is ten times as large
USUAL_ROUTE, USUAL_RUN = 3_000.0, 120.0  # m, s
LOOK_UPS = 10_000
REPEATS, LONG_ENOUGH = 3, 2.0  # goes at most, and the seconds after which there is no other

Job = Callable[[], object]


def grid_town(columns: int, rows: int) -> str:
    """Four-lane streets with a bay each."""
    places = [complex(x, y) * BLOCK for x, y in product(range(columns), range(rows))]
    pairs = [(place, place + step) for place in places for step in (BLOCK, BLOCK * 1j) if place + step in places]
    return to_opendrive(
        Layout("grid", 0, 0, tuple(Street(*pair, AVENUE, bays=(Bay(RIGHT, 40, 80),)) for pair in pairs))
    )


def drive(seconds: float) -> None:
    with Simulation(load("demo", {"duration": seconds})) as run:
        run.run()


def route_through(road_map: RoadMap, length: float) -> list[LanePosition]:
    chance = np.random.default_rng(1)
    way = drive_on(road_map, random_position(road_map, chance), length, chance).path
    return [via for s in np.arange(0, way.length, BLOCK) if (via := road_map.locate(*way.pose_at(s)))]


def jobs(grid: tuple[int, int], scale: int) -> dict[str, Job]:
    """Both routes are on the large map, since on the small one most streets lie at the edge, with fewer turns."""
    text = grid_town(*grid)
    road_map, large_map = parse_opendrive(text, "grid"), parse_opendrive(grid_town(*GRIDS[1]), "grid")
    vias, lanes = route_through(large_map, scale * USUAL_ROUTE), road_map.lanes
    places = [lanes[i % len(lanes)].path.pose_at(1.0) for i in range(LOOK_UPS)]
    return {
        "read the map": lambda: parse_opendrive(text, "grid"),
        "find its refuges": lambda: find_refuges.__wrapped__(road_map, 4.6, 1.85),
        f"locate {LOOK_UPS:,} points": lambda: [road_map.locate(*place) for place in places],
        "plan a route": lambda: plan_route(large_map, vias),
        "run": lambda: drive(scale * USUAL_RUN),
    }


def cost(job: Job) -> tuple[float, float]:
    """The least seconds of CPU and, from one more go, the peak of the megabytes allocated."""
    times: list[float] = []
    while len(times) < REPEATS and sum(times) < LONG_ENOUGH:
        began = time.process_time()
        job()
        times.append(time.process_time() - began)
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def main() -> None:
    usual, large = jobs(GRIDS[0], 1), jobs(GRIDS[1], 10)
    for name in usual:
        (seconds, megabytes), (more_seconds, more_megabytes) = cost(usual[name]), cost(large[name])
        print(
            f"{name:22}{seconds:7.3f} to {more_seconds:7.3f} s of CPU, × {more_seconds / seconds:4.1f}"
            f"{megabytes:8.1f} to {more_megabytes:6.1f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
