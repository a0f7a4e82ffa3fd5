"""The simulators that the car drives in."""
