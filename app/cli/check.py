"""`layby check`: what is wrong with a chart, found without driving."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from app.driver.events import EVENTS
from statecharts.checking import check_chart
from statecharts.checks.vocabulary import Vocabulary
from statecharts.expressions import literal
from statecharts.library import find_chart
from statecharts.tree import Finding

COMMAND_EVENT = "sendCommand"
FAILURE_EVENT = "ddt_flag"
REPLIES = ("SendSpeed", "Index", "car_det", "DistanceToShoulder")


def command(
    chart: Annotated[str, typer.Argument(metavar="CHART", help="An .scxml file, or the name of a bundled chart.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON, and nothing else.")] = False,
) -> None:
    """Check a chart without driving. Exits with 1 for findings, and 2 if the file cannot be read as SCXML."""
    path = find_chart(chart)
    findings = findings_for(path)
    if as_json:
        listed = [
            {"file": str(finding.path), "line": finding.line, "rule": finding.rule, "message": finding.message}
            for finding in findings
        ]
        print(json.dumps({"format": 1, "chart": str(path), "passed": not findings, "findings": listed}, indent=2))
    else:
        for finding in findings:
            print(f"{finding} [{finding.rule}]")
        print(f"{path.name}: {len(findings) or 'no'} finding{'' if len(findings) == 1 else 's'}.")
    if findings:
        raise typer.Exit(1)


def findings_for(path: Path) -> list[Finding]:
    """Checks a chart against the events that the driver sends and handles."""
    vocabulary = Vocabulary(
        slots={event.name: event.params for event in EVENTS if event.sender == "chart"},
        host_events=[event.name for event in EVENTS if event.sender == "host"],
        replies=REPLIES,
        failure=FAILURE_EVENT,
        drives=_drives,
    )
    return check_chart(path, vocabulary)


def _drives(event: str, params: Mapping[str, str]) -> bool:
    """Any command does, but one that can only ever stop the car."""
    if "cmd_throttle" in params or "cmd_brake" in params:
        only_stops = literal(params.get("cmd_throttle", "0")) == 0 and bool(literal(params.get("cmd_brake", "0")))
    else:
        only_stops = literal(params.get("target_speed", "")) == 0
    return event == COMMAND_EVENT and not only_stops
