"""How the cost grows with a map, a route and a run of ten times the usual size.

python -m benchmarks.tenfold
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

from app.api import Simulation, load
from routes.opendrive.reader import parse_opendrive
from routes.planning import plan_route
from routes.refuges import find_refuges

USUAL_ROADS, USUAL_LAPS, USUAL_SECONDS = 200, 2, 120

LANES = "".join(
    f'<lane id="{-number}" type="{kind}"><link><predecessor id="{-number}"/><successor id="{-number}"/></link>'
    '<width sOffset="0" a="3.5" b="0" c="0" d="0"/></lane>'
    for number, kind in enumerate(("driving", "driving", "shoulder"), 1)
)


def read_map(roads: int) -> None:
    """A straight chain of roads, each of 100 m and three lanes."""
    link = '<successor elementType="road" elementId="{}" contactPoint="start"/>'
    text = "".join(
        f'<road id="{road}" length="100" junction="-1"><link>{link.format(road + 1) if road + 1 < roads else ""}</link>'
        f'<planView><geometry s="0" x="{100 * road}" y="0" hdg="0" length="100"><line/></geometry></planView>'
        f'<lanes><laneSection s="0"><right>{LANES}</right></laneSection></lanes></road>'
        for road in range(roads)
    )
    find_refuges(parse_opendrive(f"<OpenDRIVE><header/>{text}</OpenDRIVE>", "chain"), 4.6, 1.85)


def plan(laps: int) -> None:
    scenario = load("demo")
    start = scenario.mission.start_position
    plan_route(scenario.road_map, [start, *[*scenario.mission.via, start] * laps])


def drive(seconds: int) -> None:
    with Simulation(load("demo", {"duration": seconds})) as run:
        run.run()


def cost(job: Callable[[], None]) -> tuple[float, float]:
    """Seconds of CPU and, from a second go, the peak of the megabytes allocated."""
    began = time.process_time()
    job()
    seconds = time.process_time() - began
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    for unit, job, usual in (("roads", read_map, USUAL_ROADS), ("laps", plan, USUAL_LAPS), ("s", drive, USUAL_SECONDS)):
        job(usual)  # loads the compiled code
        for size in (usual, 10 * usual):
            seconds, megabytes = cost(partial(job, size))
            print(f"{job.__name__:9}{size:6} {unit:6}{seconds:8.3f} s of CPU{megabytes:8.1f} MB", flush=True)


if __name__ == "__main__":
    main()
