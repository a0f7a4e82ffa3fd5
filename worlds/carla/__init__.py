"""The adapter that drives in a CARLA server, through its Python client."""
