"""What the sensors report, and what the car makes of it."""
