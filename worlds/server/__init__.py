"""Serves the built-in world over the wire protocol of CARLA 0.9.16, so that its unmodified client can connect."""
