"""Runs a campaign on this machine."""

import os
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path

from app.campaigns.children import Children
from app.campaigns.job import Job, RunRecord

WAKE_EVERY = 0.5  # s; Windows does not deliver Ctrl-C to an endless wait


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_on_cores(jobs: Iterator[Job], inputs: Path, cores: int) -> Generator[RunRecord, None, None]:
    """Yields the records as the runs end. Only a few jobs exist at a time."""
    children = Children()
    under_way: set[Future[RunRecord]] = set()
    with ThreadPoolExecutor(cores) as threads:
        try:
            while True:
                new = islice(jobs, 2 * cores - len(under_way))
                under_way |= {threads.submit(children.run, job, inputs) for job in new}
                if not under_way:
                    return
                done, under_way = wait(under_way, WAKE_EVERY, FIRST_COMPLETED)
                yield from (future.result() for future in done)
        finally:
            children.close()
