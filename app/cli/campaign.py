"""`layby campaign`"""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from app.campaigns.baseline import Baseline
from app.campaigns.cluster import run_on_cluster
from app.campaigns.cores import run_on_cores, usable_cores
from app.campaigns.folder import REPORT, CampaignFolder, open_folder
from app.campaigns.inputs import Inputs
from app.campaigns.plan import load_plan
from app.campaigns.progress import CampaignProgress
from app.campaigns.report import write_reports
from app.campaigns.sentences import in_words
from app.cli import options
from app.cli.interrupts import Interrupts
from app.cli.printing import printable, tell
from app.recording.run_folder import RUNS_FOLDER

MAX_JOBS = 1024


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A campaign file, or a bundled name such as standard.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Its folder; else runs/campaign-NAME.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=MAX_JOBS, metavar="N", help="Runs at a time here; else one per core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")] = None,
    maps: options.Maps = None,
    chart: options.Chart = None,
    baseline: Annotated[Path | None, typer.Option(metavar="DIR", help="An earlier campaign to compare with.")] = None,
    seeds: Annotated[
        list[int] | None, typer.Option("--seed", min=0, metavar="N", help="Use this seed, not the file's. Repeatable.")
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Only N of the runs, for a quick look.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print summary.json, and nothing else.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Discard the results in DIR, and start again.")] = False,
) -> None:
    """Run every combination in a campaign file, and write a report. If stopped, the same command goes on."""
    interrupts = Interrupts()
    try:
        with interrupts.listening():
            plan = load_plan(file, chart, maps or [], seeds or [])
            inputs, runs, earlier = Inputs(plan), plan.runs(sample), Baseline(baseline) if baseline else None
            for warning in inputs.warnings:
                tell(f"Warning: {warning}")
            with open_folder(out or RUNS_FOLDER / f"campaign-{plan.name}", inputs, force) as folder:
                _run_the_rest(folder, inputs, runs, jobs or usable_cores(), scheduler)
                summary = write_reports(folder, inputs, runs, earlier)
    except KeyboardInterrupt:
        tell("Stopped. The finished runs are kept, and the same command goes on from here.")
        raise typer.Exit(interrupts.exit_code) from None
    print(
        json.dumps(summary, indent=2)
        if as_json
        else "\n".join([*map(printable, in_words(summary)), f"Report: {folder.path / REPORT}"])
    )
    raise typer.Exit(0 if summary["passed"] == summary["runs"] else 1)


def _run_the_rest(
    folder: CampaignFolder, inputs: Inputs, runs: Sequence[int], cores: int, scheduler: str | None
) -> None:
    done = sum(map(folder.has, runs))
    finished = folder.records(filter(folder.has, runs)) if done else ()
    if done:
        tell(f"Going on in {folder.path}, where {done} runs are done. --force would start again.")
    if done < len(runs):
        jobs = (inputs.job(run) for run in runs if not folder.has(run))
        records = (
            run_on_cluster(jobs, inputs.files, scheduler) if scheduler else run_on_cores(jobs, folder.inputs, cores)
        )
        with closing(records), CampaignProgress(len(runs), Counter(each.verdict for each in finished)) as progress:
            for record in records:
                folder.add(record)
                progress.add(record.verdict)
