"""Monitors that find failures from the readings alone."""

from sensors.health.findings import FINDINGS, SUBSYSTEMS, Finding

__all__ = ["FINDINGS", "SUBSYSTEMS", "Finding"]
