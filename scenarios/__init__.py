"""Scenario files, the director, faults, the judge and scoring."""
