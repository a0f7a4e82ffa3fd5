"""`results.json`, in the Leaderboard's layout. What Layby adds is under keys of its own."""

import json
import statistics
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scenarios.scoring.penalties import KEYS, OUTSIDE_LANES, Infraction, Rules

FORMAT = 1
SCORES = ("score_route", "score_penalty", "score_composed")
DIGITS = 6


@dataclass(frozen=True)
class RouteResult:
    id: str
    town: str
    failure: str  # empty if the route was completed
    completion: float  # percent
    penalty: float
    infractions: list[Infraction]
    length: float
    duration: float
    wall_time: float
    notes: list[str]
    folder: str = ""
    verdict: str = ""  # the judge's, which has rules that the score lacks

    @property
    def score(self) -> float:
        return self.completion * self.penalty

    @property
    def status(self) -> str:
        return self.failure or ("Completed" if self.infractions else "Perfect")

    @property
    def scores(self) -> dict[str, float]:
        return dict(zip(SCORES, (self.completion, self.penalty, self.score), strict=True))


class SkippedRoute(NamedTuple):
    id: str
    town: str
    reason: str


@dataclass
class Results:
    rules: Rules
    total: int  # of routes asked for
    routes: list[RouteResult] = field(default_factory=list)
    skipped: list[SkippedRoute] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Every route was driven to its end, and lost no points."""
        return len(self.routes) == self.total and all(not route.failure and route.penalty == 1 for route in self.routes)

    def mean(self, score: str) -> float:
        return statistics.fmean(route.scores[score] for route in self.routes) if self.routes else 0.0

    def to_json(self) -> str:
        checkpoint = {
            "global_record": self._global_record(),
            "progress": [len(self.routes), self.total],
            "records": [_record(index, route) for index, route in enumerate(self.routes)],
        }
        own = {
            "format": FORMAT,
            "rules": self.rules.version.value,
            "min_speed_in_score": self.rules.min_speed,
            "skipped": [route._asdict() for route in self.skipped],
        }
        finished = len(self.routes) + len(self.skipped) == self.total
        content = {"_checkpoint": checkpoint, "entry_status": "Finished" if finished else "Started", "layby": own}
        return json.dumps(content, indent=2) + "\n"

    def _global_record(self) -> dict[str, Any]:
        routes = self.routes
        statuses = {route.status.partition(" ")[0] for route in routes}
        driven_km = max(sum(route.length * route.completion / 100 for route in routes) / 1000, 0.001)
        per_km = {
            key: sum(found.key == key for route in routes for found in route.infractions) / driven_km for key in KEYS
        }
        # As in the Leaderboard, this one is in kilometres.
        per_km[OUTSIDE_LANES] = sum(
            found.size * route.length * route.completion / 100 / 1000
            for route in routes
            for found in route.infractions
            if found.key == OUTSIDE_LANES
        )
        spread = {name: statistics.stdev(r.scores[name] for r in routes) if len(routes) > 1 else 0.0 for name in SCORES}
        return {
            "index": -1,
            "route_id": -1,
            "status": next((status for status in ("Failed", "Completed", "Perfect") if status in statuses), "Failed"),
            "infractions": _rounded(per_km),
            "scores_mean": _rounded({name: self.mean(name) for name in SCORES}),
            "scores_std_dev": _rounded(spread),
            "meta": {
                "total_length": round(sum(route.length for route in routes), 3),
                "duration_game": round(sum(route.duration for route in routes), 3),
                "duration_system": round(sum(route.wall_time for route in routes), 3),
                "exceptions": [[_name(route), i, route.status] for i, route in enumerate(routes) if route.failure],
            },
        }


def _record(index: int, route: RouteResult) -> dict[str, Any]:
    return {
        "index": index,
        "route_id": _name(route),
        "status": route.status,
        "num_infractions": len(route.infractions),
        "infractions": {key: [found.message for found in route.infractions if found.key == key] for key in KEYS},
        "scores": _rounded(route.scores),
        "meta": {
            "route_length": round(route.length, 3),
            "duration_game": round(route.duration, 3),
            "duration_system": round(route.wall_time, 3),
        },
        "layby": {"town": route.town, "folder": route.folder, "notes": route.notes, "verdict": route.verdict},
    }


def _name(route: RouteResult) -> str:
    return f"RouteScenario_{route.id}"


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {name: round(value, DIGITS) for name, value in values.items()}
