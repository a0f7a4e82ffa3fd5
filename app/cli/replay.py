"""`layby replay`"""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.display import why_no_window
from app.recording.run_folder import open_run
from statecharts.files.errors import InputError


def command(run_dir: Annotated[Path, typer.Argument(metavar="RUN_DIR", help="A folder that a run wrote.")]) -> None:
    """Replay a saved run in the window."""
    folder = open_run(run_dir).folder
    if reason := why_no_window():
        raise InputError(f"A replay needs a window. {reason} The run folder can be moved to another machine.")
    from app.gui.launch import open_replay

    raise typer.Exit(open_replay(folder))
