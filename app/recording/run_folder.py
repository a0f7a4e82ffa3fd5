"""Writes a run's folder. All files are complete before the first of an earlier run is replaced."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

from app.recording.inputs import INPUTS_FOLDER, SCENARIO_FILE, input_files
from app.recording.recorded_run import ACTORS_FILE, EVENTS_FILE, RESULT_FILE, TRACE_FILE, RecordedRun, open_run
from app.recording.recorder import Recorder
from app.recording.result import RunResult
from scenarios.faults.settings import Fault
from scenarios.scenario import Scenario
from statecharts.files.errors import InputError, why_not_written
from statecharts.model import Chart

__all__ = ["RecordedRun", "check_folder", "fresh_folder", "holds_a_run", "open_run", "save_run"]

RUNS_FOLDER = Path("runs")
OWN_NAMES = (RESULT_FILE, TRACE_FILE, ACTORS_FILE, EVENTS_FILE, SCENARIO_FILE, INPUTS_FOLDER)


def fresh_folder(name: str, parent: Path = RUNS_FOLDER) -> Path:
    """Makes a new, empty folder named after the scenario and the time."""
    stem = f"{name[:100]}-{datetime.now():%Y%m%d-%H%M%S}"
    with _writing(parent):
        parent.mkdir(parents=True, exist_ok=True)
        for attempt in count(1):
            folder = parent / (stem if attempt == 1 else f"{stem}-{attempt}")
            try:
                folder.mkdir()
                break
            except FileExistsError:
                continue
    return folder


def holds_a_run(folder: Path) -> bool:
    return all(os.path.isfile(folder / name) for name in (RESULT_FILE, TRACE_FILE, EVENTS_FILE))


def check_folder(folder: Path, force: bool = False) -> None:
    """Makes sure that a run can be saved here, with no loss of anything but an earlier run."""
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder} is a file. Give a folder for the run.")
    in_the_way = [name for name in OWN_NAMES if os.path.lexists(folder / name)]
    if in_the_way and not force and not holds_a_run(folder):
        raise InputError(
            f"{folder} is not a run folder, and a run would overwrite its {' and '.join(in_the_way)}. "
            "Choose another folder, or add --force."
        )
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _make_staging(folder).rmdir()


def save_run(
    folder: Path,
    scenario: Scenario,
    faults: Sequence[Fault],
    chart: Chart,
    recorder: Recorder,
    result: RunResult,
    force: bool = False,
) -> None:
    check_folder(folder, force)
    files: dict[str, Iterable[bytes]] = {name: [content] for name, content in input_files(scenario, faults, chart)}
    files |= {
        TRACE_FILE: recorder.trace_csv(),
        ACTORS_FILE: recorder.actors_csv(),
        EVENTS_FILE: recorder.events_jsonl(),
    }
    files[RESULT_FILE] = [f"{result.to_json()}\n".encode()]  # last, so that it marks a whole run
    with _writing(folder):
        staging = _make_staging(folder)
        try:
            for number, chunks in enumerate(files.values()):
                with (staging / str(number)).open("wb") as file:
                    file.writelines(chunks)
            for number, name in enumerate(files):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (staging / str(number)).replace(folder / name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _make_staging(folder: Path) -> Path:
    """Not by tempfile, which on Windows tries name after name in a folder that it may not write to."""
    staging = folder / f".partial-{secrets.token_hex(4)}"
    staging.mkdir()
    return staging


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write the run to {folder}: {why_not_written(error)}") from None
