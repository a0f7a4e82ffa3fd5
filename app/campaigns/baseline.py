"""What a change fixed and what it broke, against an earlier campaign."""

from pathlib import Path
from typing import Any

from app.campaigns.folder import read_records, read_stamp
from app.campaigns.job import RunRecord
from statecharts.files.errors import InputError


class Baseline:
    """Runs are paired by scenario, seed, start and swept values, so the two campaigns need not be the same."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        records = read_records(folder) if read_stamp(folder) else ()
        self.before = {hash(record.identity): (record.passed, record.verdict) for _, record in records}
        if not self.before:
            raise InputError(f"--baseline {folder}: there are no results of a campaign here. Give an earlier --out.")
        self.fixed: list[int] = []
        self.broken: list[int] = []
        self.compared = 0

    def add(self, record: RunRecord) -> None:
        if before := self.before.get(hash(record.identity)):
            self.compared += 1
            if before[0] != record.passed:
                (self.fixed if record.passed else self.broken).append(record.run)

    def earlier(self, record: RunRecord) -> str:
        return self.before[hash(record.identity)][1]

    def figures(self) -> dict[str, Any]:
        return {"folder": str(self.folder), "compared": self.compared, "fixed": self.fixed, "broken": self.broken}
