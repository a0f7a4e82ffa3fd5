"""What the driver knows of refuges, and which one it heads for."""
