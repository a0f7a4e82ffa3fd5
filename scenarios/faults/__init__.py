"""Failures of sensors and actuators, injected between the world and the driver."""
