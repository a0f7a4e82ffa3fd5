"""The built-in world: a car and its sensors."""
