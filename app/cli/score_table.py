"""The scores as the terminal shows them."""

from collections import defaultdict

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.cli.printing import VERDICT_COLOURS, printable
from scenarios.scoring.results import Results

WIDEST = 200  # columns; a table that is piped to a file is not folded


def print_results(results: Results) -> None:
    table = Table(box=box.SIMPLE, pad_edge=False)
    for heading in ("Route", "Town", "Length m", "Time s", "Completion", "Penalty", "Score", "Status", "Verdict"):
        table.add_column(
            heading, justify="left" if heading in ("Route", "Town", "Status", "Verdict") else "right", overflow="fold"
        )
    for route in results.routes:
        numbers = (
            f"{route.length:.0f} {route.duration:.0f} {route.completion:.1f} {route.penalty:.3f} {route.score:.1f}"
        )
        names = (Text(printable(name)) for name in (route.id, route.town))
        table.add_row(
            *names, *numbers.split(), route.status, Text(route.verdict, VERDICT_COLOURS.get(route.verdict, ""))
        )
    table.add_section()
    completion, penalty, score = (results.mean(name) for name in ("score_route", "score_penalty", "score_composed"))
    table.add_row("Mean", "", "", "", f"{completion:.1f}", f"{penalty:.3f}", f"{score:.1f}", style="bold")
    console = Console()
    (console if console.is_terminal else Console(width=WIDEST)).print(table)
    print(*map(printable, _remarks(results)), sep="\n")


def _remarks(results: Results) -> list[str]:
    rules, lines = results.rules, []
    for route in results.routes:
        for found in route.infractions:
            lines.append(
                f"Route {route.id}, {found.key}{'' if rules.counts(found) else ' (not scored)'}: {found.message}."
            )
        lines += [f"Route {route.id}: {note}" for note in route.notes]
    by_reason = defaultdict(list)
    for skipped in results.skipped:
        by_reason[skipped.reason].append(skipped.id)
    for reason, ids in by_reason.items():
        lines.append(f"Not driven, and not in the mean: route{'s' * (len(ids) > 1)} {', '.join(ids)}. {reason}")
    min_speed = (
        "counts in the score" if rules.min_speed else "is listed but left out of the score (--min-speed counts it)"
    )
    return [
        *lines,
        f"Scored {len(results.routes)} of {results.total} by the rules of version {rules.version}.",
        "The verdict is the judge's, by stricter rules. The exit code follows the score alone.",
        f"Minimum speed {min_speed}.",
        "Layby's world and hazards are its own, so these are not scores of the Leaderboard itself.",
    ]
