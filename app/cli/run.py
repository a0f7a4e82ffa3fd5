"""`layby run`"""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from app.api import load
from app.cli import options
from app.cli.interrupts import Interrupts
from app.cli.progress import Progress, printable
from app.compiling import announcing_compilation
from app.recording.result import RunResult
from app.recording.run_folder import check_folder, fresh_folder, holds_a_run
from app.recording.verdict import describe
from app.simulation import Simulation
from statecharts.files.errors import LaybyError
from statecharts.files.keys import parse_assignments


def command(
    scenario: Annotated[str, typer.Argument(metavar="SCENARIO", help="A scenario's file or bundled name.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The run's folder; else a new one in runs/.")] = None,
    seed: options.Seed = None,
    chart: options.Chart = None,
    assignments: options.Assignments = None,
    maps: options.Maps = None,
    carla: options.Carla = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print result.json, and nothing else.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Overwrite files in DIR that are not a run's.")] = False,
) -> None:
    """Run a scenario without a window, print the verdict and save the run."""
    interrupts = Interrupts()
    try:
        with interrupts.listening(), announcing_compilation(partial(print, file=sys.stderr, flush=True)):
            loaded = load(scenario, parse_assignments(assignments or []), maps or [], chart, seed, carla)
            with Simulation(loaded, carla) as run:
                folder = out or fresh_folder(loaded.name)
                check_folder(folder, force)
                interrupts.defer()
                error = _drive(run, interrupts, as_json)
            result = run.result()
            if (error or interrupts.received) and holds_a_run(folder):
                folder = fresh_folder("aborted", folder)  # a part of a run does not replace a whole one
            _report(run, result, folder, force, as_json, quiet=error is not None)
    except KeyboardInterrupt:
        raise typer.Exit(interrupts.exit_code) from None
    if error:
        raise error
    raise typer.Exit(interrupts.exit_code if interrupts.received else 0 if result.passed else 1)


def _drive(run: Simulation, interrupts: Interrupts, as_json: bool) -> LaybyError | None:
    """Returns the error that ended the run, so that the run so far can be saved first."""
    try:
        with Progress(as_json) as progress:
            while not (run.finished or interrupts.received):
                run.step()
                progress.update(run)
    except LaybyError as error:
        return error
    if interrupts.received:
        run.abort(f"It was interrupted by {interrupts.received.name}.")
    return None


def _report(run: Simulation, result: RunResult, folder: Path, force: bool, as_json: bool, quiet: bool) -> None:
    if not (as_json or quiet):
        headline, *lines = map(printable, describe(result))
        print(printable(f"{result.scenario} on {result.map}, chart {result.chart}, seed {result.seed}"))
        typer.secho(headline, fg="green" if result.passed else "red", bold=True)
        lines.append(f"Computed {result.timing.steps:,} steps at {result.timing.steps_per_s:,.0f} a second.")
        print(*(f"  {line}" for line in (*lines, result.credit) if line), sep="\n")
    run.save(folder, force)
    if as_json:
        sys.stdout.write(f"{result.to_json()}\n")
    else:
        print(f"Saved {'the run so far ' if result.error else ''}in {folder}")
