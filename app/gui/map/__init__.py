"""The map seen from above."""
