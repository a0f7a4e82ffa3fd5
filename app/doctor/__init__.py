"""`layby doctor`: checks of this install, and of a CARLA server."""
