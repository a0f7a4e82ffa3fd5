"""Moves everything but our car: actors, traffic, hazards, lights and weather."""
