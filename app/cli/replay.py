"""`layby replay`"""

from pathlib import Path
from typing import Annotated

import typer

from app.gui.launch import open_replay


def command(run_dir: Annotated[Path, typer.Argument(metavar="RUN_DIR", help="A folder that a run wrote.")]) -> None:
    """Replay a saved run in the window."""
    raise typer.Exit(open_replay(run_dir))
