"""`layby serve` in a process of its own, on a port that the system picks."""

import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
LAYBY = [sys.executable, str(ROOT / "main.py")]


class Served(NamedTuple):
    process: subprocess.Popen
    port: int

    @property
    def address(self):
        return f"127.0.0.1:{self.port}"

    def client(self):
        import carla

        client = carla.Client("127.0.0.1", self.port, 2)
        client.set_timeout(30.0)
        return client


@contextmanager
def serving(map_name, *options, program=LAYBY):
    command = [*program, "serve", str(map_name), "--port", "0", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        try:
            yield Served(process, int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1]))
        finally:
            process.kill()


def state_of(served):
    """What a run must leave as it found it, as a new client sees it."""
    world = served.client().get_world()
    settings = world.get_settings()
    if settings.synchronous_mode:
        world.tick()
    else:
        world.wait_for_tick()
    actors = world.get_actors()
    return {
        "settings": (settings.synchronous_mode, settings.fixed_delta_seconds, settings.max_substeps),
        "actors": sorted(actor.id for actor in actors),
        "frozen": [light.is_frozen() for light in actors.filter("traffic.traffic_light")],
        "weather": str(world.get_weather()),
    }
