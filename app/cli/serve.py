"""`layby serve`"""

import logging
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli import options
from app.cli.printing import tell
from app.compiling import announcing_compilation
from routes.map_files import find_map, load_map
from scenarios.library import map_folders
from worlds.carla.link import DEFAULT_PORT
from worlds.server.server import HOST, Server


def command(
    map_name: Annotated[str, typer.Argument(metavar="MAP", help="The map to start on: a file or a name.")],
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 picks a free port.")] = DEFAULT_PORT,
    maps: options.Maps = None,
    first_state: Annotated[
        bool, typer.Option(help="Tell a client that joins how things stand. CARLA makes it wait for a tick.")
    ] = True,
) -> None:
    """Serve the built-in world over CARLA's protocol on 127.0.0.1, until Ctrl-C."""
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: sys.exit(0))
    folders = [Path(), *map_folders(maps or [])]
    path = find_map(map_name, folders)
    road_map = load_map(path)
    # Clients can load the maps beside this one, and those in the folders in which a name is looked up.
    others = [Path(folder) for folder in os.environ.get("LAYBY_MAPS", "").split(os.pathsep) if folder]
    towns = {file.stem: file for folder in (*others, *folders[:0:-1], path.parent) for file in folder.glob("*.xodr")}

    logging.basicConfig(format="%(message)s")
    with announcing_compilation(tell):
        server = Server(road_map, port, dict(sorted((towns | {road_map.name: path}).items())), first_state)
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: server.stop())
    print(f"Serving {road_map.name} on {HOST}:{server.port} for CARLA 0.9.16 clients. Ctrl-C ends it.", flush=True)
    server.run()
