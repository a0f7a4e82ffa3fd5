"""Gathers a run's result from the judge, the driver and the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING

from app.recording.result import (
    Collision,
    Drive,
    Ego,
    Fallback,
    Finding,
    InjectedFault,
    JudgeSetup,
    LogLine,
    Margin,
    RunResult,
    Violation,
)
from routes.geometry import KMH
from scenarios.faults.kinds import FAULT_KINDS

if TYPE_CHECKING:
    from app.simulation import Simulation


def summarise(run: Simulation) -> RunResult:
    scenario, judge, vehicle = run.scenario, run.judge, run.judge.case.vehicle
    rules = scenario.settings.judge
    return RunResult(
        scenario=_printable(scenario.name),
        seed=scenario.settings.seed,
        world=run.world.name,
        passed=judge.passed,
        outcome=judge.outcome or "aborted",
        verdict=judge.verdict,
        inconclusive=judge.why_inconclusive,
        margins={
            rule: found
            and Margin(margin=_figure(found.margin), limit=_figure(found.limit), unit=found.unit, t=_time(found.t))
            for rule, found in judge.margins.items()
        },
        measures={name: value and _figure(value) for name, value in judge.measures.figures().items()},
        collision=_collision(run),
        violations=[
            Violation(rule=rule, t=_time(t), detail=_printable(detail))
            for rule, t, detail in sorted(judge.violations, key=lambda violation: violation.t)
        ],
        judge=JudgeSetup(limits=rules.limits, off=list(rules.off), excuse_unavoidable=rules.excuse_unavoidable),
        ego=Ego(length=vehicle.length, width=vehicle.width),
        fallback=_fallback(run),
        timing=run.timer.timing(),
        map=_printable(scenario.road_map.name),
        chart=_printable(scenario.chart.stem),
        credit=scenario.road_map.credit,
        faults=_faults(run),
        findings=[
            Finding(name=found.name, subsystem=found.subsystem, t=_time(found.t), detail=found.detail)
            for found in run.driver.perception.findings.values()
        ],
        drive=_drive(run),
        log=[LogLine(t=_time(record.t), text=_printable(record.text)) for record in run.chart_log],
        error=_printable(run.error or _unexplained_abort(run)),
        warnings=list(map(_printable, (*scenario.warnings, *run.world.warnings))),
    )


def _collision(run: Simulation) -> Collision | None:
    """The first avoidable contact, or else the first. Only a scored route goes on after one."""
    case = run.judge.case
    contact = max(case.contacts.values(), key=lambda each: each.avoidable, default=None)
    if contact is None:
        return None
    return Collision(
        t=_time(contact.t),
        with_=contact.who,
        speed_difference_kmh=round(contact.speed_difference / KMH, 1),
        avoidable=contact.avoidable,
        reason=contact.reason,
        excused=case.settings.excuse_unavoidable and not contact.avoidable,
    )


def _fallback(run: Simulation) -> Fallback | None:
    failure = run.judge.case.failure
    if failure.detection is None or failure.onset is None:
        return None
    return Fallback(
        fault_at=_time(failure.onset),
        detected_at=_time(failure.detection.t),
        stopped_at=_time(failure.stop.t) if failure.stop else None,
        distance=round(failure.distance, 2),
        refuges_skipped=run.driver.refuges_skipped,
        reason=run.driver.reason,
    )


def _faults(run: Simulation) -> list[InjectedFault]:
    failure = run.judge.case.failure
    return [
        InjectedFault(
            kind=fault.kind,
            at=_time(fault.at),
            duration=fault.duration,
            magnitude=fault.size if FAULT_KINDS[fault.kind].magnitude else None,
            detected_at=_time(failure.found_at[fault]) if fault in failure.found_at else None,
        )
        for fault in failure.begun
        if fault in run.injector.faults
    ]


def _drive(run: Simulation) -> Drive:
    case = run.judge.case
    left_lane_at = None if case.failure.can_steer else case.crossings.last_stray_speed
    return Drive(
        time=_time(run.truth.t),
        distance=round(case.odometer, 2),
        energy_used_wh=round(run.battery.used_wh, 2),
        energy_left_wh=round(run.battery.energy_wh, 2),
        tickets=len(run.director.tickets),
        left_lane_kmh=None if left_lane_at is None else round(left_lane_at / KMH, 1),
    )


def _unexplained_abort(run: Simulation) -> str:
    if run.judge.outcome is None:
        return "The run had not ended."
    return "The car was far from any road." if run.judge.outcome == "aborted" and run.judge.case.at is None else ""


def _figure(value: float) -> float:
    """Rounded, but never to 0: a margin's sign is the verdict."""
    return float(round(value, 4) or f"{value:.1e}")


def _time(t: float) -> float:
    return round(t, 6)


def _printable(text: str) -> str:
    """A file name that is not valid UTF-8 cannot go into JSON as it is."""
    return text.encode(errors="replace").decode()
