"""Draws the bundled maps with scenariogeneration: `python -m scenarios.maps.drawing`."""
