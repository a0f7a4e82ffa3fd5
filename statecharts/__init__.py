"""Loads, runs and checks SCXML charts. Knows nothing of cars."""
