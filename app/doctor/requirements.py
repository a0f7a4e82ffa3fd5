"""What Layby's own package description asks for, and what is installed."""

import re
import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

PROJECT_FILE = Path(__file__).parents[2] / "pyproject.toml"


class Requirement(NamedTuple):
    name: str
    least: str  # version; empty for any

    @property
    def is_met(self) -> bool:
        version = installed(self.name)
        return version is not None and _numbers(version) >= _numbers(self.least)

    def __str__(self) -> str:
        return f"{self.name}>={self.least}" if self.least else self.name


def installed(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def requirements(extra: str) -> list[Requirement]:
    """Of the extra, or of Layby itself for "". Those that only some platforms have are left out."""
    lines = (line for line in _declared()[extra] if ";" not in line)
    found = (re.match(r"([\w.-]+)(?:.*?>=\s*([\d.]+))?", line) for line in lines)
    return [Requirement(each[1], each[2] or "") for each in found if each]


def extra_names() -> list[str]:
    return sorted(_declared().keys() - {""})


@cache
def _declared() -> dict[str, list[str]]:
    """From the checkout, or else from the installed wheel."""
    project = tomllib.loads(PROJECT_FILE.read_text("utf-8")).get("project", {}) if PROJECT_FILE.is_file() else {}
    if project.get("name") == "layby":
        return {"": project["dependencies"], **project["optional-dependencies"]}
    declared: dict[str, list[str]] = {"": []}
    for line in metadata.requires("layby") or ():
        if found := re.fullmatch(r"(.*?);\s*extra == ['\"](.+)['\"]", line):
            declared.setdefault(found[2], []).append(found[1])
        else:
            declared[""].append(line)
    return declared


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]
